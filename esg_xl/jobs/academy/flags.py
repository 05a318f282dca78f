from esg_xl.jobs.academy.options import AcademyInputs as AcademyInputs
