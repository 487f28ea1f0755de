package dev.sortition

import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineExceptionHandler
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Deferred
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.SupervisorJob
import kotlinx.coroutines.cancel
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.MutableStateFlow
import kotlinx.coroutines.flow.distinctUntilChanged
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.flow.update
import kotlinx.coroutines.job
import kotlinx.coroutines.launch
import kotlinx.coroutines.withTimeoutOrNull
import kotlinx.serialization.json.JsonElement
import kotlinx.serialization.json.JsonObject
import kotlinx.serialization.json.buildJsonObject
import kotlinx.serialization.json.put
import java.io.File
import java.util.UUID
import kotlin.time.Duration
import kotlin.time.Duration.Companion.milliseconds
import kotlin.time.Duration.Companion.seconds

/**
 * The client for one device. Make one when the app starts, and keep it.
 *
 * The constructor reads the stored ids and answers, so that the very first read has them. All other
 * I/O happens in the background.
 *
 * @param url The service's address.
 * @param publicKey The secret of a public key, for a visitor who has not logged in.
 * @param storage The folder in which the client keeps its subfolder `sortition`.
 * @param userToken Returns the logged-in user's JWT. It is called for each of their requests.
 * @param userTokenClaim The token's claim that holds the user's id.
 * @param gateway Where a logged-in user's requests go, if not to [url].
 * @param anonymousId The id that the app's analytics library has for this visitor. It replaces the
 *   stored one, unless it was in use before a logout.
 * @param context The attributes for targeting.
 * @param attributes The keys of the context that are stored with an exposure.
 * @param timeout The longest that [refresh] and [flush] wait.
 * @param maxQueue How many events and exposures can wait to be sent.
 * @param maxQueueBytes How large those can be in total, as JSON.
 * @param flushInterval For how long items are collected before they are sent.
 * @param refreshInterval How often the answers are fetched while the app is in the foreground.
 * @param onError Is called with a sentence about each problem. By default that is logged.
 * @param onDrop Is called for each item that the client gives up on. By default [onError] is.
 */
public class Sortition(
    url: String,
    publicKey: String? = null,
    storage: File,
    userToken: (suspend () -> String?)? = null,
    userTokenClaim: String = "sub",
    gateway: Gateway? = null,
    anonymousId: String? = null,
    context: Map<String, Any?> = emptyMap(),
    attributes: Collection<String> = emptySet(),
    private val timeout: Duration = 5.seconds,
    maxQueue: Int = 1_000,
    maxQueueBytes: Long = 1_500_000,
    flushInterval: Duration = 5.seconds,
    refreshInterval: Duration = 60.seconds,
    onError: ((String) -> Unit)? = null,
    onDrop: ((Dropped) -> Unit)? = null,
) : SortitionClient {
    private val reporter = Reporter(onError, onDrop)
    private val state = MutableStateFlow(Snapshot(Identity(newAnonymousId()), contextOf(context)))
    private val files = Storage(storage, reporter)
    private val identities = IdentityStore(state, files)
    private val credentials =
        Credentials(url, publicKey, userToken, userTokenClaim, gateway, ::userId)
    private val http = Http(maxOf(timeout, 15.seconds))
    private val queue = Queue(files, maxQueue, maxQueueBytes, reporter)
    private val outbox =
        Outbox(queue, identities, credentials, http, reporter) { state.value.identity }
    private val refresher = Refresher(state, identities, files, credentials, http, reporter)
    private val enroller = Enroller(state, credentials, http, reporter)
    private val reader = Reader(state, attributes.toSet(), reporter, outbox::add)
    private val scope = CoroutineScope(
        SupervisorJob() + Dispatchers.IO +
            CoroutineExceptionHandler { _, error -> reporter.once("the client failed", error) },
    )

    init {
        identities.sync()
        if (anonymousId != null) adopt(anonymousId)
        refresher.load()
        scope.launch { refresher.keepFresh(maxOf(refreshInterval, 1.seconds)) }
        scope.launch { outbox.keepStoring() }
        scope.launch { outbox.keepSending(maxOf(flushInterval, 10.milliseconds)) }
        scope.launch {
            files.tidy()
            // Another client on the same storage may log a user in or out.
            while (true) {
                delay(1.seconds)
                state.first { it.isInForeground }
                identities.sync()
            }
        }
    }

    override val anonymousId: String get() = state.value.identity.anonymousId

    override val userId: String? get() = state.value.identity.userId

    override val changes: Flow<Unit> = state
        .map { it.identity.personId to it.answers?.flags?.plus(it.shown) }
        .distinctUntilChanged()
        .map {}

    override fun variant(name: String, default: String): String = reader.variant(name, default)

    override fun value(name: String, default: Boolean): Boolean =
        reader.value(name, default, JsonElement::asBoolean)

    override fun value(name: String, default: String): String =
        reader.value(name, default, JsonElement::asText)

    override fun value(name: String, default: Int): Int =
        reader.value(name, default, JsonElement::asInt)

    override fun value(name: String, default: Long): Long =
        reader.value(name, default, JsonElement::asLong)

    override fun value(name: String, default: Double): Double =
        reader.value(name, default, JsonElement::asDouble)

    override fun value(name: String, default: JsonObject): JsonObject =
        reader.value(name, default, JsonElement::asObject)

    override suspend fun awaitReady(timeout: Duration): Boolean =
        state.value.isReady || within(timeout) { state.first { it.isReady }.isReady }

    override suspend fun refresh(): Boolean = within(timeout, refresher::refresh)

    override fun activate(): Unit = state.update { it.copy(shown = emptyMap()) }

    override fun setContext(context: Map<String, Any?>) {
        val copy = contextOf(context)
        state.update { it.copy(context = copy) }
    }

    override fun identify(userId: String) {
        if (!credentials.canSpeakForUsers) {
            return reporter.once("identify needs a userToken or a gateway, besides the public key")
        }
        if (userId.isBlank() || userId.startsWith("anon_")) {
            return reporter.once("identify needs a user's id, which is not blank or anonymous")
        }
        val newId = newAnonymousId()
        become(userId) { it.loggedIn(userId, newId) }
    }

    override fun logOut(anonymousId: String?) {
        val (newId, given) = newAnonymousId() to anonymousIdFor(anonymousId)
        become(null) { it.loggedOut(newId, given) }
        if (anonymousId != null) reportIfUnused(given)
    }

    override fun enroll(): Deferred<Boolean> {
        val userId = userId ?: return CompletableDeferred(false).also {
            reporter.once("enroll needs a user, so call identify first")
        }
        return start { enroller.enroll(userId) }
    }

    override fun track(name: String, value: Number?, id: String?, properties: Map<String, Any?>) {
        val identity = state.value.identity
        val isFinite = value?.toDouble()?.isFinite() ?: true
        val copy = jsonOf(properties) { key, cause ->
            reporter.once("the property \"$key\" of \"$name\" is left out", cause)
        }
        val item = buildJsonObject {
            put("unit_id", identity.personId)
            put("name", name)
            put("id", id ?: UUID.randomUUID().toString())
            if (value != null && isFinite) put("value", value)
            if (copy.isNotEmpty()) put("properties", copy)
        }
        if (!isFinite) return reporter.dropped(item, "its value is $value")
        outbox.add(Entry(Kind.EVENT, identity.userId, item))
    }

    override suspend fun flush(): Boolean = within(timeout, ::sendEverything)

    override fun onBackground(): Unit = setForeground(false)

    override fun onForeground(): Unit = setForeground(true)

    override fun close() {
        scope.launch {
            try {
                outbox.store()
                withTimeoutOrNull(timeout) { outbox.flush() }
                outbox.store()
            } finally {
                queue.close()
                scope.cancel()
            }
        }
    }

    /** Waits until [close] has finished. */
    internal suspend fun awaitClosed() = scope.coroutineContext.job.join()

    /** Waits until the callbacks have heard of everything so far. */
    internal suspend fun awaitReports() = reporter.settle()

    private fun adopt(text: String) {
        val given = anonymousIdFor(text)
        if (given != null) {
            val before = identities.change { it.withAnonymousId(given) }
            identities.sync()
            if (before.needsLink && before.anonymousId != anonymousId) {
                outbox.add(Entry(Kind.LINK, before.userId, linkOf(before)))
            }
        }
        reportIfUnused(given)
    }

    private fun reportIfUnused(given: String?) {
        if (given == anonymousId) return
        val why = if (given == null) "is blank" else "was in use before a logout"
        reporter.once("the given anonymousId $why, so the client uses another")
    }

    private fun become(userId: String?, change: (Identity) -> Identity) {
        val before = identities.change(change)
        if (before.userId != null && before.userId != userId) {
            if (before.needsLink) outbox.add(Entry(Kind.LINK, before.userId, linkOf(before)))
            outbox.addLoggedOut(before, credentials.takeLast(before.userId))
            scope.launch { outbox.flush() }
        }
        outbox.storeSoon()
    }

    private fun setForeground(isInForeground: Boolean) {
        state.update { it.copy(isInForeground = isInForeground) }
        scope.launch { sendEverything() }
    }

    private suspend fun sendEverything(): Boolean {
        val isEmpty = outbox.flush()
        refresher.finishLink()
        return isEmpty
    }

    private fun contextOf(context: Map<String, Any?>) = jsonOf(context) { key, cause ->
        reporter.once("the context's \"$key\" is left out", cause)
    }

    /** Unlike `async`, this gives false when the client is closed, and never throws. */
    private fun start(work: suspend () -> Boolean): Deferred<Boolean> {
        val result = CompletableDeferred<Boolean>()
        val job = scope.launch { result.complete(work()) }
        job.invokeOnCompletion { result.complete(false) }
        result.invokeOnCompletion { job.cancel() }
        return result
    }

    private suspend fun within(timeout: Duration, work: suspend () -> Boolean): Boolean {
        val result = start(work)
        try {
            return withTimeoutOrNull(timeout) { result.await() } ?: false
        } finally {
            result.cancel()
        }
    }
}
