"""The keys under which requests are counted."""


def of_assignments(unit_type: str, unit_id: str) -> str:
    return f"rate:assignments:{unit_type}:{unit_id}"


def of_events(unit_id: str) -> str:
    return f"rate:events:{unit_id}"


def of_address(address: str) -> str:
    return f"rate:address:{address}"


def of_device_quota(unit_id: str) -> str:
    return f"rate:quota:device:{unit_id}"


def of_address_quota(address: str) -> str:
    return f"rate:quota:address:{address}"
