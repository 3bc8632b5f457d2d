"""The server's settings. Each is a flag of `ringgroom serve` and a RINGGROOM_* variable."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, FilePath, ValidationError
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from ringgroom_service.server.addresses import Address
from ringgroom_service.server.cores import usable_cores
from ringgroom_solver import Fault, InvalidInputError
from ringgroom_solver.model import raise_faults

MIB = 1 << 20
_PREFIX = "RINGGROOM_"
_DAY = 86_400


def _address_or_off(text: str) -> Address | None:
    return None if text.lower() == "off" else Address.parse(text)


_Address = Annotated[Address, NoDecode, BeforeValidator(Address.parse)]
_AddressOrOff = Annotated[Address | None, NoDecode, BeforeValidator(_address_or_off)]
_Level = Annotated[Literal["info", "warning", "error"], BeforeValidator(str.lower)]
_Seconds = Annotated[float, Field(gt=0, le=365 * _DAY)]


def _setting(default: object, metavar: str, description: str, **limits: Any) -> Any:
    """A field, with what `--help` says of it."""
    return Field(default, title=metavar, description=description, **limits)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_ignore_empty=True, frozen=True)

    listen: _Address = _setting(
        "127.0.0.1:50051", "HOST:PORT", "Where to serve the API. Port 0 takes a free one."
    )
    metrics_listen: _AddressOrOff = _setting(
        "127.0.0.1:9464", "HOST:PORT", "Where to serve /metrics, or 'off'."
    )
    health_listen: _AddressOrOff = _setting(
        "off", "HOST:PORT", "A plaintext port with the health service alone, for probes."
    )
    workers: int = Field(
        default_factory=usable_cores,
        title="N",
        description="Solves that run at once.  [default: the cores that the cgroup allows]",
        ge=1,
        le=1024,
    )
    max_queue: int = _setting(64, "N", "Calls that may wait for a worker.", ge=0)
    max_streams: int = _setting(512, "N", "Open calls of the streaming RPCs.", ge=1)
    caller_share: float = _setting(
        1, "FRACTION", "Of the workers, queue and streams, what one caller may hold.", gt=0, le=1
    )
    max_time_limit: _Seconds = _setting(300, "SECONDS", "Longer time limits are cut to this.")
    max_message_mib: int = _setting(64, "MIB", "The largest request.", ge=1, le=2047)
    worker_memory_mib: int = _setting(
        2048, "MIB", "A worker whose resident memory passes this is replaced.", ge=1
    )
    hang_timeout: _Seconds = _setting(
        10, "SECONDS", "A worker that stalls or overruns for this long is replaced."
    )
    idle_timeout: _Seconds = _setting(
        900, "SECONDS", "A call whose caller neither sends nor reads for this long is closed."
    )
    max_connection_age: _Seconds = _setting(
        300, "SECONDS", "Callers are asked to reconnect this often, and so find new replicas."
    )
    shutdown_grace: _Seconds = _setting(10, "SECONDS", "The time from SIGTERM to exit, at most.")
    tls_cert: FilePath | None = _setting(None, "FILE", "The PEM certificate chain. Turns TLS on.")
    tls_key: FilePath | None = _setting(None, "FILE", "The certificate's PEM private key.")
    tls_client_ca: FilePath | None = _setting(
        None, "FILE", "Callers need a certificate from one of these PEM authorities."
    )
    token_file: FilePath | None = _setting(
        None, "FILE", "Callers need one of these bearer tokens, one a line."
    )
    allow_plaintext: bool = _setting(
        False, "", "Listen beyond loopback without TLS, as behind a service mesh."
    )
    log_level: _Level = _setting("info", "LEVEL", "info, warning or error.")

    def share_of(self, limit: int) -> int:
        """What one caller may hold of it: rounded down, but to no less than one."""
        return min(limit, max(1, int(round(self.caller_share * limit, 6))))


def load_settings(flags: Mapping[str, Any]) -> Settings:
    """Flags win over variables. Raises `InvalidInputError` with every faulty setting."""
    try:
        settings = Settings(**flags)
    except ValidationError as error:
        raise InvalidInputError(
            setting_fault(str(one["loc"][0]), _explain(one)) for one in error.errors()
        ) from None
    raise_faults(_conflicts(settings))
    return settings


def flag_name(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def setting_fault(setting: str, message: str) -> Fault:
    return Fault(f"{flag_name(setting)} ({_PREFIX}{setting.upper()})", message)


def unusable(setting: str, message: str) -> InvalidInputError:
    return InvalidInputError([setting_fault(setting, message)])


def misspelt_variables(environment: Mapping[str, str]) -> dict[str, str]:
    """Variables that are nearly settings, with those settings.

    They cannot be errors: Kubernetes sets RINGGROOM_* variables of its own.
    """
    known = [name.upper() for name in Settings.model_fields]
    given = [name.removeprefix(_PREFIX) for name in environment if name.startswith(_PREFIX)]
    return {
        _PREFIX + name: _PREFIX + nearest
        for name in given
        for nearest in get_close_matches(name.upper(), known, n=1, cutoff=0.8)
        if name.upper() != nearest
    }


def _explain(error: Mapping[str, Any]) -> str:
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    return f"is {error['input']!r}; {error['msg'][0].lower()}{error['msg'][1:]}"


def _conflicts(settings: Settings) -> Iterator[Fault]:
    if settings.tls_cert and not settings.tls_key:
        yield setting_fault("tls_key", "is needed with --tls-cert")
    if not settings.tls_cert and (settings.tls_key or settings.tls_client_ca):
        yield setting_fault("tls_cert", "is needed with --tls-key and --tls-client-ca")
    if not (settings.listen.is_loopback or settings.tls_cert or settings.allow_plaintext):
        yield setting_fault(
            "listen",
            f"{settings.listen} is beyond loopback; give --tls-cert and --tls-key, "
            "or --allow-plaintext if something else encrypts the traffic",
        )
