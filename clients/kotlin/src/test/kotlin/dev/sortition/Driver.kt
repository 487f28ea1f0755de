@file:JvmName("Driver")

package dev.sortition

import kotlinx.coroutines.runBlocking
import kotlinx.serialization.json.JsonArray
import kotlinx.serialization.json.JsonElement
import kotlinx.serialization.json.JsonObject
import kotlinx.serialization.json.jsonObject
import java.io.File
import java.util.concurrent.CopyOnWriteArrayList
import kotlin.system.exitProcess
import kotlin.time.Duration.Companion.milliseconds

/** The driver that tests/support/scenarios.py and tests/mobile/test_rules.py describe. */
fun main() = runBlocking {
    // On Android, an uncaught error on any thread ends the app.
    Thread.setDefaultUncaughtExceptionHandler { _, error ->
        error.printStackTrace()
        exitProcess(1)
    }
    lateinit var app: DrivenApp
    for (line in generateSequence(::readlnOrNull)) {
        val call = json.parseToJsonElement(line).jsonObject
        if (call.text("call") == "start") app = DrivenApp(call)
        val result = app.take(call).takeUnless { it is Unit }
        println(elementOf(mapOf("result" to result)))
        runCatching { vandalize(result) }
    }
}

private fun vandalize(result: Any?) {
    if (result is JsonObject) (result.keys as MutableSet<*>).clear()
}

private class DrivenApp(options: JsonObject) {
    private val logs = CopyOnWriteArrayList<String>()
    private val dropped = CopyOnWriteArrayList<Dropped>()

    @Volatile private var token: String? = null

    private val client = Sortition(
        url = options.text("url")!!,
        publicKey = options.text("publicKey"),
        storage = File(options.text("storage")!!),
        userToken = { token },
        anonymousId = options.text("anonymousId"),
        attributes = (options["attributes"] as? JsonArray).orEmpty().map { it.asText()!! },
        timeout = options.number("timeoutMs")!!.milliseconds,
        maxQueue = options.number("maxQueue") ?: 1_000,
        maxQueueBytes = options["maxQueueBytes"]?.asLong() ?: 1_500_000,
        flushInterval = (options.number("flushIntervalMs") ?: 5_000).milliseconds,
        onError = { logs += it },
        onDrop = { dropped += it },
    )

    suspend fun take(call: JsonObject): Any? = when (val name = call.text("call")) {
        "start" -> Unit
        "identify" -> {
            token = call.text("userToken")
            client.identify(call.text("userId")!!)
            client.refresh()
        }
        "variant", "value" -> {
            // A read makes no request, so the scenarios' reads need a refresh before them.
            client.setContext(call["context"]?.jsonObject.orEmpty())
            client.refresh()
            if (name == "variant") variant(call) else value(call)
        }
        "read" -> variant(call)
        "refresh" -> client.refresh().also { client.activate() }
        "fetch" -> client.refresh()
        "activate" -> client.activate()
        "awaitReady" -> client.awaitReady(call.number("timeoutMs")!!.milliseconds)
        "track" -> client.track(
            call.text("name")!!,
            call["value"]?.asDouble(),
            call.text("id"),
            call["properties"]?.jsonObject.orEmpty(),
        )
        "flush" -> client.flush()
        "background" -> client.onBackground()
        "enroll" -> client.enroll().isActive
        "logOut" -> client.logOut(call.text("anonymousId"))
        "anonymousId" -> client.anonymousId
        "close" -> client.close().also { client.awaitClosed() }
        "report" -> client.awaitReports().let { mapOf("logs" to logs, "dropped" to dropped.size) }
        else -> error("There is no call $name.")
    }

    private fun variant(call: JsonObject) =
        client.variant(call.text("experiment")!!, call.text("default")!!)

    private fun value(call: JsonObject): Any {
        val (name, default) = call.text("experiment")!! to call.getValue("default")
        return default.asObject()?.let { client.value(name, it) }
            ?: default.asBoolean()?.let { client.value(name, it) }
            ?: default.asDouble()?.let { client.value(name, it) }
            ?: client.value(name, default.asText()!!)
    }

    private fun JsonElement.number(name: String) = field(name)?.asInt()
}
