from common import registry
from esop import verification
from esop.services.programmes import regulation_issued
from governance import hooks as governance_hooks

registry.verifiers.register(verification.faults)
governance_hooks.document_issued.register(regulation_issued)
