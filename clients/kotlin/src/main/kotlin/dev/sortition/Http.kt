package dev.sortition

import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.SupervisorJob
import kotlinx.coroutines.async
import kotlinx.coroutines.ensureActive
import kotlinx.coroutines.launch
import kotlinx.coroutines.withTimeoutOrNull
import kotlinx.serialization.json.JsonElement
import kotlinx.serialization.json.JsonObject
import java.io.IOException
import java.net.HttpURLConnection
import java.net.URI
import java.util.concurrent.atomic.AtomicReference
import kotlin.time.Duration
import kotlin.time.Duration.Companion.milliseconds
import kotlin.time.Duration.Companion.seconds

/** Status 0 means that there was no reply from the service, and [failure] says why. */
internal class Reply(
    val status: Int = 0,
    val body: JsonElement? = null,
    val retryAfter: Duration = Duration.ZERO,
    val etag: String? = null,
    private val failure: String? = null,
) {
    private val message get() = body.text("message") ?: body.text("errorDetails") ?: ""
    val cause: String get() = failure ?: "$status $message".trim()
    val saysErased: Boolean get() = status == 403 && "erased" in message
}

/** An address, with the credentials of [userId], or else of a visitor. */
internal class Caller(
    val userId: String?,
    val url: String,
    val headers: suspend () -> Map<String, String>,
)

/** Makes requests. A request never throws, and it can be cancelled even while it blocks. */
internal class Http(private val timeout: Duration) {
    // This is no child of the callers, so they never wait for a blocked socket or a stuck callback.
    private val scope = CoroutineScope(SupervisorJob() + Dispatchers.IO.limitedParallelism(8))

    /** The [body] is made just before each attempt, so that a time of sending in it is true. */
    suspend fun post(
        caller: Caller,
        path: String,
        etag: String? = null,
        body: () -> JsonObject? = { null },
    ): Reply {
        val open = AtomicReference<HttpURLConnection>()
        val request = scope.async {
            runCatching {
                val headers = caller.headers() + listOfNotNull(etag?.let { "If-None-Match" to it })
                fun attempt(): Reply {
                    ensureActive()
                    val url = URI(caller.url.trimEnd('/') + path).toURL()
                    val connection = (url.openConnection() as HttpURLConnection).also(open::set)
                    return connection.exchange(headers, body)
                }
                try {
                    attempt()
                } catch (_: IOException) {
                    // An idle connection may have been reset, and every request is safe to repeat.
                    attempt()
                }
            }.getOrElse { Reply(failure = it.toString()) }
        }
        try {
            return withTimeoutOrNull(timeout) { request.await() } ?: Reply(failure = "no answer")
        } finally {
            if (!request.isCompleted) {
                request.cancel()
                scope.launch(Dispatchers.IO) { runCatching { open.get()?.disconnect() } }
            }
        }
    }

    private fun HttpURLConnection.exchange(
        headers: Map<String, String>,
        body: () -> JsonObject?,
    ): Reply {
        requestMethod = "POST"
        doOutput = true
        useCaches = false
        instanceFollowRedirects = false // A redirect could take the credentials to another host.
        connectTimeout = timeout.inWholeMilliseconds.coerceAtMost(Int.MAX_VALUE.toLong()).toInt()
        readTimeout = connectTimeout
        setRequestProperty("Content-Type", "application/json")
        setRequestProperty("Accept", "application/json")
        for ((name, value) in headers) {
            // The platform's own message would put the secret into the log.
            runCatching { setRequestProperty(name, value) }
                .onFailure { return Reply(failure = "the header $name has an invalid character") }
        }
        outputStream.use { it.write(body()?.toString().orEmpty().toByteArray()) }

        val status = responseCode
        val text = (if (status >= 400) errorStream else inputStream)?.use { it.reader().readText() }
        val reply = runCatching {
            json.parseToJsonElement(text.orEmpty()) as JsonObject
        }.getOrNull()
        if (status == 200 && reply == null) return Reply(failure = "the reply is not JSON")
        return Reply(status, reply, retryAfter(), getHeaderField("ETag"))
    }

    private fun HttpURLConnection.retryAfter(): Duration {
        val asked = getHeaderField("Retry-After") ?: return Duration.ZERO
        val now = System.currentTimeMillis()
        return asked.toLongOrNull()?.seconds
            ?: (getHeaderFieldDate("Retry-After", now) - now).milliseconds
    }
}
