import pytest

from esg_xl.excel.doctor import registry as real_registry
from esg_xl.excel.doctor.registry import RegistryKey


@pytest.fixture
def registry(monkeypatch):
    """A made-up registry: each key's values, by the key's whole path."""
    keys = {}

    def read_key(key):
        below = [path.rpartition("\\") for path in keys]
        return RegistryKey(keys.get(key, {}), [name for parent, _, name in below if parent == key])

    monkeypatch.setattr(real_registry, "read_key", read_key)
    return keys
