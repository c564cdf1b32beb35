"""Independent checks: of spacefactor's designs, users' formulas and code, and published values."""

from .auditing.auditing import audit
from .auditing.results import Audit, Claim
from .checking import CheckReport, check
from .condition import conditioning
from .subject import Finding
from .validating.asserting import assert_accurate
from .validating.results import Case, Collapse, Slip, Validation
from .validating.validation import validate
from .verifying.listing import formulas
from .verifying.results import Counterexample, FormulaListing, Verification
from .verifying.verification import verify

__all__ = [
    "Audit",
    "Case",
    "CheckReport",
    "Claim",
    "Collapse",
    "Counterexample",
    "Finding",
    "FormulaListing",
    "Slip",
    "Validation",
    "Verification",
    "assert_accurate",
    "audit",
    "check",
    "conditioning",
    "formulas",
    "validate",
    "verify",
]
