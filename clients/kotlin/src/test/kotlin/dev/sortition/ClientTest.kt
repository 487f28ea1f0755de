package dev.sortition

import com.sun.net.httpserver.Headers
import com.sun.net.httpserver.HttpServer
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.delay
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withTimeout
import kotlinx.serialization.json.JsonElement
import kotlinx.serialization.json.jsonArray
import org.junit.Rule
import org.junit.rules.TemporaryFolder
import java.io.File
import java.net.InetAddress
import java.net.InetSocketAddress
import java.util.Base64
import java.util.concurrent.CopyOnWriteArrayList
import java.util.concurrent.Executors
import kotlin.test.AfterTest
import kotlin.time.Duration
import kotlin.time.Duration.Companion.hours
import kotlin.time.Duration.Companion.seconds

class Request(val path: String, val headers: Headers, val body: JsonElement?, val query: String?) {
    fun items(kind: String) = body.field(kind)?.jsonArray.orEmpty()
}

class Response(val status: Int, val body: String = "{}", vararg val headers: Pair<String, String>)

/** Runs clients against a stand-in, for replies that are hard to get from the real service. */
abstract class ClientTest {
    @get:Rule val folder = TemporaryFolder()

    val requests = CopyOnWriteArrayList<Request>()
    val delivered = CopyOnWriteArrayList<Request>()
    val logs = CopyOnWriteArrayList<String>()
    val dropped = CopyOnWriteArrayList<Dropped>()

    @Volatile var flags = split("a")

    @Volatile var signedIn = "ann"

    /** It returns null for the usual reply. */
    @Volatile var respond: (Request) -> Response? = { null }

    private val clients = mutableListOf<Sortition>()
    private val threads = Executors.newCachedThreadPool()
    private val server =
        HttpServer.create(InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0)
    val url = "http://127.0.0.1:${server.address.port}"

    init {
        server.executor = threads
        server.createContext("/") { exchange ->
            val text = exchange.requestBody.reader().readText()
            val body = if (text.isEmpty()) null else json.parseToJsonElement(text)
            val uri = exchange.requestURI
            val request = Request(uri.path, exchange.requestHeaders, body, uri.query)
            requests += request
            val response = respond(request) ?: usualResponse(request)
            for ((name, value) in response.headers) exchange.responseHeaders.add(name, value)
            val bytes = response.body.toByteArray()
            exchange.sendResponseHeaders(response.status, if (bytes.isEmpty()) -1 else 0)
            exchange.responseBody.use { it.write(bytes) }
        }
        server.start()
    }

    @AfterTest
    fun stop() = runBlocking {
        respond = { null }
        clients.forEach { it.close() }
        clients.forEach { it.awaitClosed() }
        server.stop(0)
        threads.shutdown()
    }

    fun client(
        storage: File = folder.root,
        publicKey: String? = "key",
        userToken: (suspend () -> String?)? = { tokenOf(signedIn) },
        gateway: Gateway? = null,
        anonymousId: String? = null,
        timeout: Duration = 10.seconds,
        maxQueue: Int = 1_000,
        flushInterval: Duration = 1.hours,
        refreshInterval: Duration = 1.hours,
        onError: (String) -> Unit = { logs += it },
        onDrop: (Dropped) -> Unit = { dropped += it },
    ) = Sortition(
        url, publicKey, storage, userToken,
        gateway = gateway,
        anonymousId = anonymousId,
        timeout = timeout,
        maxQueue = maxQueue,
        flushInterval = flushInterval,
        refreshInterval = refreshInterval,
        onError = onError,
        onDrop = onDrop,
    ).also { clients += it }

    suspend fun ready(client: Sortition = client()) =
        client.also { check(it.awaitReady(10.seconds)) }

    fun test(body: suspend CoroutineScope.() -> Unit) = runBlocking {
        withTimeout(30.seconds, body)
    }

    suspend fun eventually(condition: suspend () -> Boolean) {
        while (!condition()) delay(10)
    }

    fun sent(kind: String, field: String) =
        delivered.flatMap { it.items(kind) }.map { it.text(field) }

    fun requestsTo(end: String) = requests.filter { it.path.endsWith(end) }

    fun answer(end: String, response: Response) {
        respond = { request -> response.takeIf { request.path.endsWith(end) } }
    }

    private fun usualResponse(request: Request) = when {
        request.path.endsWith("/flags") -> Response(200, """{"flags": [$flags], "notices": []}""")
        request.path.endsWith("/events") ->
            Response(200, """{"rejected": [], "notices": [1]}""").also { delivered += request }
        else -> Response(200)
    }
}

fun split(variant: String, value: String = "\"$variant\"") =
    """{"key": "x", "reason": "SPLIT", "variant": "$variant", "value": $value,
        "metadata": {"experiment_id": "id-of-x"}}"""

fun flag(name: String, value: String, reason: String = "STATIC") =
    """{"key": "$name", "reason": "$reason", "variant": "default", "value": $value, "new": {}}"""

fun tokenOf(userId: String): String {
    val claims = """{"sub": "$userId"}""".toByteArray()
    return "e30.${Base64.getUrlEncoder().withoutPadding().encodeToString(claims)}.signature"
}
