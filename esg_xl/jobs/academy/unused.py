from esg_xl.jobs.academy.doubts import why_unused as why_unused
