package dev.sortition

import kotlinx.serialization.Required
import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable
import kotlinx.serialization.Transient
import kotlinx.serialization.json.JsonObject
import kotlinx.serialization.json.buildJsonObject
import kotlinx.serialization.json.put
import java.util.UUID
import java.util.concurrent.ConcurrentLinkedQueue
import java.util.concurrent.atomic.AtomicInteger

@Serializable
internal enum class Kind {
    @SerialName("exposure")
    EXPOSURE,

    @SerialName("event")
    EVENT,

    /** The link of a user who logged out before it could be made. */
    @SerialName("link")
    LINK,
}

/** One item of the queue. It needs the credentials of [userId], or else the public key. */
@Serializable
internal class Entry(
    val kind: Kind,
    @SerialName("user_id") val userId: String?,
    val item: JsonObject,
    @SerialName("time_ms") @Required val timeMs: Long = System.currentTimeMillis(),
    /** An exposure is sent under this id, because the experiment may have been renamed by then. */
    @SerialName("experiment_id") val experimentId: String? = null,
) {
    @Transient var onRefused: () -> Unit = {}
}

internal class Queued(val file: String, val entry: Entry, var isStored: Boolean) {
    val bytes = json.encodeToString(Entry.serializer(), entry).toByteArray().size
}

/**
 * Holds what waits to be sent, up to a number of items and of bytes.
 *
 * Each item has a file of its own, which is written once and deleted once. So clients that share
 * the storage need no lock, a torn file costs one item, and the queue can drain on a full disk. Two
 * clients may both send an item, and the service counts it once.
 *
 * Only [add] is for the app's threads. The other functions do I/O, or wait for it.
 */
internal class Queue(
    private val storage: Storage,
    private val maxItems: Int,
    private val maxBytes: Long,
    private val reporter: Reporter,
) {
    private val incoming = ConcurrentLinkedQueue<Entry>()
    private val incomingCount = AtomicInteger()
    private val queued = LinkedHashMap<String, Queued>()
    private var bytes = 0L
    private var isLoaded = false

    @Volatile private var isClosed = false

    fun add(entry: Entry) {
        if (incomingCount.incrementAndGet() > maxItems) {
            incomingCount.decrementAndGet()
            return refuse(entry)
        }
        incoming.add(entry)
        if (isClosed) dropIncoming()
    }

    @Synchronized
    fun all(): List<Queued> = queued.values.toList()

    /** Takes in what was added, and writes whatever is not stored yet. */
    @Synchronized
    fun store(userId: String?, unsavedId: String?) {
        if (!isLoaded) load()
        for (entry in takeIncoming().take(maxItems)) {
            if (entry.kind == Kind.EXPOSURE && entry.item.text("unit_id") == unsavedId) {
                refuse(entry, UNSAVED_ID)
            } else {
                val file = "$FOLDER/${entry.timeMs}-${UUID.randomUUID()}.json"
                admit(Queued(file, entry, isStored = false), userId)
            }
        }
        for (each in queued.values.filterNot { it.isStored }) {
            each.isStored = storage.write(each.file, Entry.serializer(), each.entry)
            if (!each.isStored) break
        }
    }

    /** Catches up with the storage. What is there is taken whole, even beyond the limits. */
    @Synchronized
    fun load() {
        isLoaded = true
        val files = storage.list(FOLDER).toSet()
        all().filter { it.isStored && it.file !in files }.forEach(::forget)
        for (file in files - queued.keys) {
            val entry = storage.read(file, Entry.serializer()) {
                val item = buildJsonObject { put("file", file) }
                if (storage.delete(file)) reporter.dropped(item, "its stored file is damaged")
            }
            if (entry != null) keep(Queued(file, entry, isStored = true))
        }
    }

    /** With a [why], the item is reported as dropped. */
    @Synchronized
    fun remove(item: Queued, why: String? = null) {
        if (!forget(item)) return
        if (item.isStored) storage.delete(item.file)
        if (why != null) reporter.dropped(item.entry.item, why)
    }

    /** Drops whatever the next launch will not find in the storage. */
    @Synchronized
    fun close() {
        isClosed = true
        dropIncoming()
        for (each in all().filterNot { it.isStored }) {
            remove(each, "the client was closed before it could be stored or sent")
        }
    }

    /** The items of users who have logged out give way, or they could block the queue for weeks. */
    private fun admit(item: Queued, userId: String?) {
        fun isAbsent(each: Queued) = each.entry.userId != null && each.entry.userId != userId
        while (queued.size >= maxItems || bytes + item.bytes > maxBytes) {
            val oldest = queued.values.firstOrNull(::isAbsent)
            if (oldest == null || isAbsent(item) || item.bytes > maxBytes) return refuse(item.entry)
            remove(oldest, "the queue is full, and its user has logged out")
        }
        keep(item)
    }

    private fun refuse(entry: Entry, why: String = "the queue is full") {
        entry.onRefused()
        reporter.dropped(entry.item, why)
    }

    private fun keep(item: Queued) {
        queued[item.file] = item
        bytes += item.bytes
    }

    private fun forget(item: Queued) =
        (queued.remove(item.file) != null).also { if (it) bytes -= item.bytes }

    private fun takeIncoming() =
        generateSequence { incoming.poll()?.also { incomingCount.decrementAndGet() } }

    private fun dropIncoming() =
        takeIncoming().forEach { reporter.dropped(it.item, "the client is closed") }
}

private const val FOLDER = "queue"
private const val UNSAVED_ID =
    "the anonymous id could not be stored, so each launch would count as a new unit"
