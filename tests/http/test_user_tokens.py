"""A user's own token makes its bearer a device, with no gateway."""

import base64
import hmac
import json
import time

import jwt
import pytest
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from jwt.algorithms import ECAlgorithm, RSAAlgorithm

from domain.errors import Misconfigured
from entrypoints.bootstrap.settings import Settings, read_settings
from entrypoints.http.auth import signing_keys, user_tokens
from tests.support.service import ADMIN, TOKENS, USER_SECRET, USER_TOKENS, definition, user_token
from tests.support.stubs import Stub

ISSUER, ENROLL = "https://login.example", "/consumer-graph-worker/enroll"
PRIVATE = {
    "old": rsa.generate_private_key(65537, 2048),
    "new": ec.generate_private_key(ec.SECP256R1()),
}


class Provider(Stub):
    def __init__(self):
        super().__init__()
        self.published, self.is_down, self.fetches = ["old"], False, 0

    def answer(self, _request, _body):
        self.fetches += 1
        kinds = {"old": RSAAlgorithm, "new": ECAlgorithm}
        keys = [
            kinds[kid].to_jwk(PRIVATE[kid].public_key(), as_dict=True) | {"kid": kid}
            for kid in self.published
        ]
        keys += [{"kty": "oct", "kid": "shared", "k": encoded(b"s" * 32)}, {"kty": "new kind"}]
        return (500, b"", {}) if self.is_down else (200, {"keys": keys}, {})


def encoded(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def claims_with(**changes):
    usual = {"sub": "u1", "iss": ISSUER, "aud": "shop", "exp": int(time.time()) + 600}
    return {name: value for name, value in (usual | changes).items() if value is not None}


def signed(kid="old", key=None, **changes):
    algorithm = "ES256" if kid == "new" else "RS256"
    return jwt.encode(claims_with(**changes), key or PRIVATE[kid], algorithm, {"kid": kid})


def forged(header, secret):
    """PyJWT itself refuses to sign with a public key."""
    parts = ".".join(encoded(json.dumps(part).encode()) for part in (header, claims_with()))
    return f"{parts}.{encoded(hmac.digest(secret, parts.encode(), 'sha256')) if secret else ''}"


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


@pytest.fixture
def provider():
    with Provider() as running:
        yield running


@pytest.fixture
def env(provider):
    return TOKENS | {
        "SORTITION_USER_JWKS_URL": f"{provider.url}/keys?app=shop",
        "SORTITION_USER_TOKEN_ISSUER": ISSUER,
        "SORTITION_USER_TOKEN_AUDIENCE": "shop",
    }


@pytest.fixture(params=["keys alone", "keys and secrets"])
async def client(request, serve, env):
    return await serve(env | (USER_TOKENS if "secrets" in request.param else {}))


@pytest.fixture
def later(monkeypatch):
    """Moves the clocks of the token cache and of the key cache forward."""

    def later(seconds):
        for module, name in ((user_tokens, "time"), (signing_keys, "monotonic")):
            clock = getattr(module, name)
            monkeypatch.setattr(module, name, lambda clock=clock: clock() + seconds)

    return later


async def status_of(client, token):
    return (await client.post(ENROLL, headers=bearer(token))).status_code


@pytest.mark.parametrize("make_token", [signed, lambda: user_token("u1")], ids=["keys", "secret"])
async def test_a_user_speaks_for_themselves_alone(serve, env, make_token):
    client, own = await serve(env | USER_TOKENS), bearer(make_token())
    await client.post("/api/v1/experiments", json=definition("x"), headers=ADMIN)

    async def ask(unit_id, **headers):
        request = {"unit_id": unit_id, "requested_experiments": ["x"]}
        return await client.post("/api/v1/assignments", json=request, headers=own | headers)

    assert len((await ask("u1")).json()["assignments"]) == 1
    assert (await ask("u2")).status_code == 403
    assert (await ask("u2", **{"fetch-auth-userid": "u2"})).status_code == 403
    assert (await client.post(ENROLL, headers=own)).json()["status"] == "enrolled"
    state = await client.get("/consumer-graph-worker/enrollment", headers=own)
    assert state.json()["user_id"] == "u1"
    events = [{"unit_id": unit_id, "name": "tap", "id": 1} for unit_id in ("u1", "u2")]
    tracked = await client.post("/api/v1/events", json={"events": events}, headers=own)
    assert [fault["field"] for fault in tracked.json()["rejected"]] == ["events[1].unit_id"]


async def test_a_token_that_comes_with_a_public_key_always_counts_as_the_user(client):
    headers = bearer(signed()) | {"X-API-Key": "public-key"}
    request = {"unit_id": "u1", "requested_experiments": []}
    for _first_and_remembered in range(2):
        reply = await client.post("/api/v1/assignments", json=request, headers=headers)
        assert reply.status_code == 200


async def test_a_token_that_a_proxy_passes_on_does_not_spoil_another_proof(serve, env):
    client, foreign = (
        await serve(env | {"SORTITION_TRUSTED_GATEWAYS": "127.0.0.1"}),
        signed(aud="x"),
    )
    assert await status_of(client, foreign) == 401
    for proof in ({"X-API-Key": "client-secret"}, {"fetch-auth-userid": "u1"}):
        reply = await client.get("/api/v1/version", headers=bearer(foreign) | proof)
        assert reply.status_code == 200
    await client.post("/dashboard/sign-in", data={"token": "admin-secret"})
    assert (await client.get("/", headers=bearer(foreign))).status_code == 200


PUBLIC_PEM = (
    PRIVATE["old"].public_key().public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo)
)
BAD_TOKENS = {
    "expired": lambda: signed(exp=int(time.time()) - 1),
    "with no expiry": lambda: signed(exp=None),
    "with an expiry that is no number": lambda: signed(exp="soon"),
    "with an expiry that is not finite": lambda: signed(exp=float("inf")),
    "not yet valid": lambda: signed(nbf=int(time.time()) + 600),
    "for another audience": lambda: signed(aud="other"),
    "for no audience": lambda: signed(aud=None),
    "from another issuer": lambda: signed(iss="https://login.example.other"),
    "from a part of the issuer": lambda: signed(iss="https://login"),
    "with no user": lambda: signed(sub=None),
    "with a placeholder as its user": lambda: signed(sub="null"),
    "signed by another key": lambda: signed(key=rsa.generate_private_key(65537, 2048)),
    "with an unknown key": lambda: signed("other", PRIVATE["old"]),
    "with no algorithm": lambda: forged({"alg": "none", "kid": "old"}, b""),
    "with the public key as a secret": lambda: forged({"alg": "HS256", "kid": "old"}, PUBLIC_PEM),
    "with a published secret": lambda: forged({"alg": "HS256", "kid": "shared"}, b"s" * 32),
    "with another algorithm than its key's": lambda: jwt.encode(
        claims_with(), PRIVATE["old"], "PS512", {"kid": "old"}
    ),
    "with a key id that is a list": lambda: forged({"alg": "RS256", "kid": []}, b"x"),
    "signed by the backend for another audience": lambda: user_token("u1", aud="shop"),
    "signed by the backend, and expired": lambda: user_token("u1", exp=1),
    "signed with another secret": lambda: user_token("u1", "another " + USER_SECRET),
    "that quotes half a character": lambda: forged({"alg": "HS256", "crit": ["\ud800"]}, b"x"),
    "that is no token": lambda: "a.b.c",
}


async def test_a_bad_token_gets_a_401_and_stores_nothing(client):
    for kind, make in BAD_TOKENS.items():
        for reply in (
            await client.post(ENROLL, headers=bearer(make())),
            await client.get("/consumer-graph-worker/enrollment", headers=bearer(make())),
        ):
            assert reply.status_code == 401, kind
            assert "the user token is not valid" in reply.json()["message"], kind
    assert (await client.get("/api/v1/users/u1/enrollment", headers=ADMIN)).status_code == 404


async def test_a_token_from_a_clock_that_is_slightly_ahead_is_taken(client):
    soon = int(time.time()) + 20
    assert await status_of(client, signed(iat=soon, nbf=soon)) == 200


async def test_a_signature_is_checked_once_and_the_token_still_expires(client, later, monkeypatch):
    token, decode, calls = signed(), jwt.decode, []
    monkeypatch.setattr(jwt, "decode", lambda *a, **k: calls.append(1) or decode(*a, **k))
    assert [await status_of(client, token) for _ in range(3)] == [200] * 3
    assert len(calls) == 1
    later(601)
    assert await status_of(client, token) == 401


async def test_remembered_tokens_take_bounded_memory(monkeypatch):
    monkeypatch.setattr(user_tokens, "MOST_REMEMBERED_BYTES", 2000)
    tokens = user_tokens.UserTokens(read_settings(Settings, USER_TOKENS))
    sent = [user_token(f"u{n}").encode() for n in range(20)]
    for token in sent:
        await tokens.verify(token)
    assert (tokens.device_of(sent[0]), tokens.device_of(sent[-1]).unit_id) == (None, "u19")


async def test_a_new_key_is_fetched_at_most_every_ten_seconds(client, provider, later):
    assert await status_of(client, signed()) == 200
    provider.published = ["new"]
    assert [await status_of(client, signed("new")) for _ in range(5)] == [401] * 5
    assert provider.fetches == 1
    later(10)
    assert await status_of(client, signed("new")) == 200
    assert await status_of(client, signed("old", sub="u2")) == 401
    assert provider.fetches == 2


async def test_a_key_that_was_removed_stops_working(client, provider, later):
    assert await status_of(client, signed()) == 200
    provider.published = ["new"]
    later(signing_keys.REFRESH_SECONDS)
    await status_of(client, signed(sub="u2"))  # It starts the refresh.
    assert await status_of(client, signed("new")) == 200  # It waits for that.
    assert await status_of(client, signed(sub="u3")) == 401


async def test_keys_that_cannot_be_fetched_give_a_503_and_known_ones_still_work(
    client, provider, later
):
    provider.is_down = True
    assert [await status_of(client, signed()) for _ in range(3)] == [503] * 3
    assert provider.fetches == 1
    provider.is_down = False
    later(10)
    assert await status_of(client, signed()) == 200

    provider.is_down = True
    later(signing_keys.REFRESH_SECONDS)
    assert await status_of(client, signed("new")) == 503
    assert await status_of(client, signed(sub="u2")) == 200


async def test_another_claim_can_hold_the_users_id(serve, env):
    client = await serve(env | {"SORTITION_USER_TOKEN_CLAIM": "uid"})
    assert await status_of(client, signed(uid=42)) == 200
    assert (await client.get("/api/v1/users/42/enrollment", headers=ADMIN)).status_code == 200
    assert await status_of(client, signed()) == 401


async def test_a_secret_can_be_rotated(serve):
    secrets = f"next:{'n' * 32},{USER_TOKENS['SORTITION_USER_TOKEN_SECRETS']}"
    client = await serve({"SORTITION_USER_TOKEN_SECRETS": secrets})
    for secret in ("n" * 32, USER_SECRET):
        assert await status_of(client, user_token("u1", secret)) == 200
    assert await status_of(client, USER_SECRET) == 401
    assert (await client.get("/api/v1/experiments")).status_code == 401


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"SORTITION_USER_TOKEN_ISSUER": ""}, "SORTITION_USER_TOKEN_ISSUER"),
        ({"SORTITION_USER_TOKEN_AUDIENCE": ""}, "SORTITION_USER_TOKEN_AUDIENCE"),
        ({"SORTITION_USER_JWKS_URL": ""}, "need SORTITION_USER_JWKS_URL"),
        ({"SORTITION_USER_JWKS_URL": "http://login.example/keys"}, "https://"),
        ({"SORTITION_USER_JWKS_URL": "http://127.0.0.1.example/keys"}, "https://"),
        ({"SORTITION_USER_TOKEN_SECRETS": "web:public-key"}, "share a secret"),
    ],
)
def test_settings_that_would_be_unsafe_stop_the_start(env, changes, named):
    with pytest.raises(Misconfigured, match=named):
        read_settings(Settings, env | changes)


def test_an_identity_provider_alone_ends_being_open(env):
    assert not read_settings(Settings, {k: v for k, v in env.items() if "USER" in k}).is_open
