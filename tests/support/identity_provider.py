"""An identity provider, as far as a gateway sees one: it signs tokens and publishes its key."""

import ssl
import time

import jwt
import trustme
from cryptography.hazmat.primitives.asymmetric import rsa
from jwt.algorithms import RSAAlgorithm

from tests.support.stubs import Stub


class IdentityProvider(Stub):
    def __init__(self, folder):
        authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority.issue_cert("127.0.0.1").configure_cert(context)
        authority.cert_pem.write_to_path(ca_file := folder / "identity-provider.pem")
        super().__init__(tls=context)
        self._key = rsa.generate_private_key(65537, 2048)
        self.env = {
            "JWK_URL": f"{self.url}/keys",
            "JWT_ISSUER": self.url,
            "JWT_AUDIENCE": "shop-app",
            "SSL_CERT_FILE": str(ca_file),
        }

    def token(self, user_id, key=None, **claims):
        usual = {"sub": user_id, "iss": self.url, "aud": "shop-app", "exp": int(time.time()) + 600}
        given = {name: value for name, value in (usual | claims).items() if value is not None}
        return jwt.encode(given, key or self._key, "RS256", {"kid": "first"})

    def answer(self, _request, _body):
        key = RSAAlgorithm.to_jwk(self._key.public_key(), as_dict=True)
        keys = {"keys": [key | {"kid": "first", "alg": "RS256"}]}
        return 200, keys, {"Content-Type": "application/json"}
