package dev.sortition

import kotlinx.serialization.json.JsonElement
import kotlinx.serialization.json.JsonPrimitive
import kotlin.io.encoding.Base64

/** Knows with which address and credentials the client may speak for each person. */
internal class Credentials(
    private val url: String,
    private val publicKey: String?,
    private val userToken: (suspend () -> String?)?,
    private val userTokenClaim: String,
    private val gateway: Gateway?,
    private val loggedIn: () -> String?,
) {
    private class Headers(val userId: String, val values: Map<String, String>, val expiry: Double?)

    @Volatile private var last: Headers? = null

    /** With no key at all, the service has no authentication, and anybody may speak for a user. */
    val canSpeakForUsers = userToken != null || gateway != null || publicKey == null

    val hasPublicKey = publicKey != null

    fun of(userId: String?): Caller = if (userId == null) {
        Caller(null, url) { listOfNotNull(publicKey?.let { "X-API-Key" to it }).toMap() }
    } else {
        Caller(userId, gateway?.url ?: url) {
            headersOf(userId).also { if (loggedIn() == userId) last = it }.values
        }
    }

    /** Forgets the credentials of a user who has logged out, and returns them for one last use. */
    fun takeLast(userId: String): Caller {
        val now = System.currentTimeMillis() / 1000.0
        val kept = last?.takeIf { it.userId == userId && (it.expiry == null || it.expiry > now) }
        last = null
        return if (kept == null) of(userId) else Caller(userId, gateway?.url ?: url) { kept.values }
    }

    /** The app may already have signed in someone else, whose credentials must not be sent. */
    private suspend fun headersOf(userId: String): Headers {
        check(canSpeakForUsers) { "a public key cannot act for a user" }
        val ofGateway = gateway?.headers?.invoke().orEmpty()
        if (userToken == null) {
            check(gateway == null || loggedIn() == userId) { "the user has logged out" }
            return Headers(userId, ofGateway, null)
        }
        val token = checkNotNull(userToken.invoke()) { "userToken returned no token" }
        val claims = checkNotNull(claimsOf(token)) { "userToken did not return a JWT" }
        check((claims.field(userTokenClaim) as? JsonPrimitive)?.content == userId) {
            "the user token's \"$userTokenClaim\" is not the user who is logged in"
        }
        val values = ofGateway + ("Authorization" to "Bearer $token")
        return Headers(userId, values, claims.field("exp")?.asDouble())
    }
}

/** Reads a JWT's claims. It verifies nothing, which is the service's job. */
private fun claimsOf(token: String): JsonElement? = runCatching {
    val base64 = Base64.UrlSafe.withPadding(Base64.PaddingOption.ABSENT_OPTIONAL)
    json.parseToJsonElement(base64.decode(token.split('.')[1]).decodeToString())
}.getOrNull()
