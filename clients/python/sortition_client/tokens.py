"""Sign a token with which a user's own device can call Sortition."""

from time import time


def user_token(user_id: object, secret: str, expires_in: float = 3600) -> str:
    """Sign a token with a secret from SORTITION_USER_TOKEN_SECRETS, without the secret's name.

    The token is valid for `expires_in` seconds.
    """
    import jwt  # It is slow to import, and most programs never sign a token.

    claims = {"aud": "sortition", "sub": str(user_id), "exp": int(time() + expires_in)}
    return jwt.encode(claims, secret, "HS256")
