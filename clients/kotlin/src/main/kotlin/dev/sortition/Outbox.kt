package dev.sortition

import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.sync.Mutex
import kotlinx.coroutines.sync.withLock
import kotlinx.coroutines.withTimeoutOrNull
import kotlinx.serialization.json.JsonArray
import kotlinx.serialization.json.JsonObject
import kotlinx.serialization.json.JsonPrimitive
import kotlinx.serialization.json.buildJsonObject
import kotlinx.serialization.json.put
import java.text.SimpleDateFormat
import java.util.Date
import java.util.Locale
import java.util.TimeZone
import java.util.concurrent.ConcurrentHashMap
import java.util.concurrent.ConcurrentLinkedQueue
import java.util.concurrent.ConcurrentMap
import kotlin.time.Duration
import kotlin.time.Duration.Companion.days

/** Stores the queue, and sends it in batches. An item stays until the service has taken it. */
internal class Outbox(
    private val queue: Queue,
    private val identities: IdentityStore,
    private val credentials: Credentials,
    private val http: Http,
    private val reporter: Reporter,
    private val identity: () -> Identity,
) {
    private val toStore = Channel<Unit>(Channel.CONFLATED)
    private val toSend = Channel<Unit>(Channel.CONFLATED)
    private val toSendNow = Channel<Unit>(Channel.CONFLATED)
    private val loggedOut = ConcurrentLinkedQueue<Caller>()

    /** The users of the anonymous ids that have been linked, besides the current one. */
    private val earlierLinks: ConcurrentMap<String, String> = ConcurrentHashMap()

    // The mutex guards the two fields below it.
    private val mutex = Mutex()
    private val backOffs = HashMap<String?, BackOff>()
    private var batchSize = BATCH_SIZE

    fun add(entry: Entry) {
        queue.add(entry)
        storeSoon()
    }

    fun storeSoon() {
        toStore.trySend(Unit)
    }

    /** The next sending makes one attempt at this user's items. */
    fun addLoggedOut(leaver: Identity, caller: Caller) {
        leaver.linkedUserId?.let { earlierLinks[leaver.anonymousId] = it }
        loggedOut.add(caller)
    }

    suspend fun keepStoring() {
        do {
            store()
            if (queue.all().count(::isSendable) >= BATCH_SIZE) toSendNow.trySend(Unit)
            toSend.trySend(Unit)
        } while (toStore.receiveCatching().isSuccess)
    }

    suspend fun keepSending(interval: Duration) {
        for (signal in toSend) {
            do {
                withTimeoutOrNull(interval) { toSendNow.receive() }
                mutex.withLock { sendAll() }
            } while (queue.all().any(::isSendable))
        }
    }

    /** Returns whether the queue is empty afterwards. It still heeds `Retry-After`. */
    suspend fun flush(): Boolean {
        store()
        return mutex.withLock {
            backOffs.values.forEach { it.hurry() }
            sendAll()
            queue.all().isEmpty()
        }
    }

    /** The identity goes first, so that no stored item has an id that the next launch lacks. */
    fun store() {
        identities.sync()
        queue.store(loggedIn(), identities.unsavedId)
    }

    private fun loggedIn() = identity().userId

    /** With no public key, an anonymous id's items need the user to whom it is linked. */
    private fun senderOf(item: Queued): String? {
        if (item.entry.userId != null || credentials.hasPublicKey) return item.entry.userId
        val unitId = item.entry.item.text("unit_id") ?: return null
        return identity().takeIf { it.anonymousId == unitId }?.linkedUserId ?: earlierLinks[unitId]
    }

    private fun isSendable(item: Queued) = senderOf(item).let { it == null || it == loggedIn() }

    private suspend fun sendAll() {
        val leavers = generateSequence { loggedOut.poll() }.toList()
        store()
        queue.load()
        val oldest = System.currentTimeMillis() - WAITS_FOR_ITS_USER.inWholeMilliseconds
        for (each in queue.all().filter { it.entry.timeMs < oldest }) {
            if (!isSendable(each)) {
                queue.remove(each, "its user did not log in again")
            } else if (senderOf(each) == null && !credentials.hasPublicKey) {
                queue.remove(each, "there is no public key, and its visitor did not log in")
            }
        }
        for (caller in leavers) send(caller)
        for (userId in setOf(null, loggedIn())) send(credentials.of(userId))
    }

    private suspend fun send(caller: Caller) {
        val backOff = backOffs.getOrPut(caller.userId) { BackOff(reporter) }
        while (!backOff.remaining.isPositive()) {
            val waiting = queue.all().filter { senderOf(it) == caller.userId }
            if (waiting.isEmpty()) return
            val (links, items) = waiting.partition { it.entry.kind == Kind.LINK }
            val failure = when (val link = links.firstOrNull()) {
                null -> sendBatch(caller, firstBatchOf(items))
                else -> sendLink(caller, link)
            }
            if (failure != null) return backOff.failed("could not send events", failure)
            backOff.succeeded()
        }
    }

    private fun firstBatchOf(items: List<Queued>): List<Queued> {
        var bytes = 0
        val fitting = items.take(batchSize).takeWhile {
            bytes += it.bytes
            bytes <= BATCH_BYTES
        }
        return fitting.ifEmpty { items.take(1) }
    }

    /** Returns the reply if it is a failure. */
    private suspend fun sendLink(caller: Caller, link: Queued): Reply? {
        val reply = http.post(caller, IDENTIFY) { link.entry.item }
        if (reply.status !in setOf(200, 400, 409) && !reply.saysErased) return reply
        val anonymousId = link.entry.item.text("anonymous_id")
        if (reply.status == 200 && anonymousId != null) earlierLinks[anonymousId] = caller.userId
        queue.remove(link, reply.cause.takeIf { reply.status != 200 })
        return null
    }

    /** Returns the reply if it is a failure. */
    private suspend fun sendBatch(caller: Caller, batch: List<Queued>): Reply? {
        val (exposures, events) = batch.partition { it.entry.kind == Kind.EXPOSURE }
        val lists = mapOf("exposures" to exposures, "events" to events)
        val clock = SimpleDateFormat("yyyy-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.US)
        clock.timeZone = TimeZone.getTimeZone("UTC")
        val reply = http.post(caller, "/api/v1/events") {
            buildJsonObject {
                put("sent_at", clock.format(Date()))
                for ((name, list) in lists) {
                    put(
                        name,
                        JsonArray(
                            list.map {
                                it.entry.asSent(clock)
                            },
                        ),
                    )
                }
            }
        }
        if (reply.status == 400 || reply.status == 413) {
            if (batch.size > 1) batchSize = batch.size / 2 else queue.remove(batch[0], reply.cause)
            return null
        }
        val rejected = reply.body.field("rejected") as? JsonArray
        if (reply.status != 200 || rejected == null) return reply
        for (each in rejected) {
            val path = ITEM_PATH.find(each.text("field").orEmpty()) ?: continue
            val (name, index, field) = path.destructured
            val item = lists[name]?.getOrNull(index.toInt()) ?: continue
            queue.remove(item, "$field: ${each.text("error")}".removePrefix(": "))
        }
        batch.forEach { queue.remove(it) }
        batchSize = minOf(2 * batchSize, BATCH_SIZE)
        return null
    }
}

private const val BATCH_SIZE = 200
private const val BATCH_BYTES = 100_000
private val WAITS_FOR_ITS_USER = 30.days
private val ITEM_PATH = Regex("""^(\w+)\[(\d{1,9})\]\.?(.*)""")

private fun Entry.asSent(clock: SimpleDateFormat): JsonObject {
    val time = "occurred_at" to JsonPrimitive(clock.format(Date(timeMs)))
    val experiment = experimentId?.let { "experiment" to JsonPrimitive(it) }
    return JsonObject(item + listOfNotNull(time, experiment))
}
