"""Where a request comes from."""

from collections.abc import Iterable
from ipaddress import IPv4Address, IPv6Address, IPv6Network, ip_address, ip_network


class Networks:
    def __init__(self, written: Iterable[str]) -> None:
        self._networks = [ip_network(network) for network in written]

    def __contains__(self, peer: str) -> bool:
        address = _read(peer) if self._networks else None
        return address is not None and any(address in network for network in self._networks)


def visitors_address(peer: str, forwarded_for: bytes, proxies: Networks) -> str:
    """Return the last hop that is no proxy of ours, or for IPv6 its /64, which is one household."""
    hops = forwarded_for.decode("latin-1").split(",")
    while hops and peer in proxies and (earlier := _read(hops.pop().strip())):
        peer = str(earlier)
    address = _read(peer)
    return str(
        IPv6Network((int(address), 64), False) if isinstance(address, IPv6Address) else address
    )


def _read(written: str) -> IPv4Address | IPv6Address | None:
    """Parse an address, without the port that some proxies add."""
    if written.startswith("[") or written.count(":") == 1:
        written = written.partition("]")[0][1:] if "]" in written else written.partition(":")[0]
    try:
        address = ip_address(written)
    except ValueError:
        return None
    return address.ipv4_mapped or address if isinstance(address, IPv6Address) else address
