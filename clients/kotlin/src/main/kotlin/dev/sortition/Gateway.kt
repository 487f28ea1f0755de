package dev.sortition

/**
 * Your gateway, which takes the requests of a user who has logged in.
 *
 * @property url The gateway's address.
 * @property headers Returns the user's credentials. It is called for each request.
 */
public class Gateway(
    public val url: String,
    public val headers: suspend () -> Map<String, String> = { emptyMap() },
)
