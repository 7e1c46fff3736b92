from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.x509.oid import ExtendedKeyUsageOID

from tracker.cli.tls import ipad_objections

NOW = datetime(2026, 11, 30, tzinfo=UTC)
NAME = x509.SubjectAlternativeName([x509.DNSName("yard.test")])
FOR_SERVERS = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH])
FOR_CLIENTS = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.CLIENT_AUTH])


def certify(folder, extensions=(NAME, FOR_SERVERS), days=825, age_days=1, rsa_bits=None):
    key = rsa.generate_private_key(65537, rsa_bits) if rsa_bits else ec.generate_private_key(ec.SECP256R1())
    subject, start = x509.Name.from_rfc4514_string("CN=yard.test"), NOW - timedelta(age_days)
    builder = x509.CertificateBuilder(subject, subject, key.public_key(), 1, start, start + timedelta(days))
    for extension in extensions:
        builder = builder.add_extension(extension, critical=False)
    path = folder / "own.crt"
    path.write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(serialization.Encoding.PEM))
    return path


def test_a_certificate_that_meets_apples_rules_draws_no_warning(tmp_path):
    assert ipad_objections(certify(tmp_path), NOW) == []


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"extensions": [FOR_SERVERS]}, "alternative name"),
        ({"extensions": [NAME]}, "serverAuth"),
        ({"extensions": [NAME, FOR_CLIENTS]}, "serverAuth"),
        ({"days": 826}, "825 days"),
        ({"age_days": 826}, "expired on 2026-11-29"),
        ({"age_days": -1}, "not valid until 2026-12-01"),
        ({"rsa_bits": 1024}, "2048 bits"),
    ],
)
def test_each_thing_that_an_ipad_refuses_is_named(fault, words, tmp_path):
    (objection,) = ipad_objections(certify(tmp_path, **fault), NOW)
    assert words in objection
