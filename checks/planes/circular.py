"""The circular apertures are checked as their line sources are, by a transform over the disc."""

from ..apertures.bayliss import check_bayliss
from ..apertures.taylor import check_taylor
from ..apertures.taylor_one_parameter import check_taylor_one_parameter

check_hansen_circular = check_taylor_one_parameter
check_taylor_circular = check_taylor
check_bayliss_circular = check_bayliss
