"""Checking the certificate for `serve`, whose server would fail on a bad one without saying why."""

import ssl
from datetime import datetime, timedelta
from pathlib import Path
from typing import NoReturn

import click

PEM_FILE = click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path)
LONGEST_VALIDITY = timedelta(days=825)
SHORTEST_RSA_KEY_BITS = 2048


def check_certificate(certificate: Path | None, key: Path | None) -> None:
    if not (certificate and key):
        if certificate or key:
            raise click.UsageError("--certificate and --key go together.")
        return

    def refuse_password() -> NoReturn:
        raise click.ClickException(f"{key} is encrypted. Give a key that has no password.")

    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, refuse_password)
    except ssl.SSLError as error:
        if error.reason in ("KEY_VALUES_MISMATCH", "NO_CERTIFICATE_ASSIGNED"):
            raise click.ClickException(f"{key} is not the key of the certificate {certificate}.") from None
        cause = f" ({error.reason.lower().replace('_', ' ')})" if error.reason else ""
        raise click.ClickException(
            f"Cannot use {certificate} and {key}{cause}: give a certificate and its private key, in PEM form."
        ) from None


def ipad_objections(certificate: Path, now: datetime) -> list[str]:
    """List why an iPad would refuse the first certificate in a PEM file (Apple's article 103769)."""
    from cryptography import x509
    from cryptography.hazmat.primitives.asymmetric.rsa import RSAPublicKey
    from cryptography.x509.oid import ExtendedKeyUsageOID, SignatureAlgorithmOID

    try:
        own = x509.load_pem_x509_certificates(certificate.read_bytes())[0]
        extensions, key = [each.value for each in own.extensions], own.public_key()
    except (ValueError, x509.InvalidVersion, x509.DuplicateExtension):
        return ["it is not a well-formed X.509 certificate"]
    names = [name for each in extensions if isinstance(each, x509.SubjectAlternativeName) for name in each]
    uses = [use for each in extensions if isinstance(each, x509.ExtendedKeyUsage) for use in each]
    start, end = own.not_valid_before_utc, own.not_valid_after_utc
    by_sha1 = SignatureAlgorithmOID.RSA_WITH_SHA1, SignatureAlgorithmOID.ECDSA_WITH_SHA1
    faults = {
        "it has no host as a subject alternative name": not any(
            isinstance(name, x509.DNSName | x509.IPAddress) for name in names
        ),
        "its extended key usage lacks serverAuth": ExtendedKeyUsageOID.SERVER_AUTH not in uses,
        f"it is valid for more than {LONGEST_VALIDITY.days} days": end - start > LONGEST_VALIDITY,
        f"it is not valid until {start:%Y-%m-%d}": now < start,
        f"it expired on {end:%Y-%m-%d}": end < now,
        f"its RSA key has fewer than {SHORTEST_RSA_KEY_BITS} bits": (
            isinstance(key, RSAPublicKey) and key.key_size < SHORTEST_RSA_KEY_BITS
        ),
        "it is signed with SHA-1": own.signature_algorithm_oid in by_sha1,
    }
    return [fault for fault, is_found in faults.items() if is_found]
