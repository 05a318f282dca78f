from esg_xl.jobs.fsm.options import FSM_DEFAULTS
from esg_xl.jobs.fsm.options import FsmInputs as FsmInputs

DEFAULTS = FSM_DEFAULTS.given()
