from esg_xl.cli.options import options_of
from esg_xl.jobs.fsm.options import FsmInputs
from esg_xl.jobs.options import ModelInputs

fsm_options = options_of(FsmInputs, without=ModelInputs.names())
