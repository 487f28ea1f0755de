package dev.sortition

import kotlinx.coroutines.flow.MutableStateFlow
import kotlinx.coroutines.flow.collectLatest
import kotlinx.coroutines.flow.distinctUntilChanged
import kotlinx.coroutines.flow.dropWhile
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.flow.update
import kotlinx.coroutines.flow.updateAndGet
import kotlinx.coroutines.sync.Mutex
import kotlinx.coroutines.sync.withLock
import kotlinx.coroutines.withTimeoutOrNull
import kotlinx.serialization.json.JsonObject
import kotlinx.serialization.json.JsonPrimitive
import kotlinx.serialization.json.buildJsonObject
import kotlinx.serialization.json.put
import kotlin.time.Duration

/** Links the anonymous id to the user, and then fetches and stores the answers. */
internal class Refresher(
    private val state: MutableStateFlow<Snapshot>,
    private val identities: IdentityStore,
    private val storage: Storage,
    private val credentials: Credentials,
    private val http: Http,
    private val reporter: Reporter,
) {
    private class Fetched(val request: JsonObject, val etag: String?, val answers: Answers)

    // One request runs at a time, so an older reply cannot replace a newer one.
    private val mutex = Mutex()
    private val backOff = BackOff(reporter)
    private var last: Fetched? = null

    fun load() {
        val stored = stored() ?: return
        state.update { if (stored.belongTo(it.identity)) it.withAnswers(stored) else it }
    }

    /** Refreshes when the person or the context changes, and at each [interval]. */
    suspend fun keepFresh(interval: Duration) = state
        .map { listOf(it.identity.anonymousId, it.identity.userId, it.context) }
        .distinctUntilChanged()
        .collectLatest {
            if (stored()?.belongTo(state.value.identity) == false) storage.delete(FILE)
            backOff.hurry()
            while (true) {
                val isDone = mutex.withLock { attempt() }
                pause(if (isDone) interval else backOff.remaining)
            }
        }

    /** A return to the foreground ends the pause. The background prolongs it, given answers. */
    private suspend fun pause(duration: Duration) {
        withTimeoutOrNull(duration) {
            state.dropWhile { it.isInForeground }.first { it.isInForeground }
            backOff.hurry()
        }
        state.first { it.isInForeground || !it.isReady }
    }

    suspend fun refresh(): Boolean = mutex.withLock {
        backOff.hurry()
        attempt()
    }

    /** Makes the link now, if one is still to be made. */
    suspend fun finishLink() {
        if (state.value.identity.needsLink) refresh()
    }

    private suspend fun attempt(): Boolean {
        while (!backOff.remaining.isPositive()) {
            identities.sync()
            link()?.let { backOff.failed("could not identify the user", it) }
            // Even if the link has failed, the anonymous id's answers can stand in.
            val asked = state.value
            fetch(asked)?.let {
                backOff.failed("could not get the answers", it)
                return false
            }
            val now = state.value
            if (now.isReady && now.isSameQuestion(asked)) return true.also { backOff.succeeded() }
        }
        return false
    }

    /** Returns the reply if it is a failure. */
    private suspend fun link(): Reply? {
        val asked = state.value.identity
        if (!asked.needsLink) return null
        val reply = http.post(credentials.of(asked.userId), IDENTIFY) { linkOf(asked) }
        val next = when {
            reply.status == 200 || reply.saysErased -> asked
            // The anonymous id belongs to another user.
            reply.status == 409 -> asked.loggedOut(newAnonymousId()).copy(userId = asked.userId)
            else -> return reply
        }
        if (reply.status == 409) reporter.error("identify was refused: ${reply.cause}")
        identities.change { if (it == asked) next.copy(isLinked = true) else it }
        identities.sync()
        return null
    }

    /** Returns a failure unless all the answers have come. */
    private suspend fun fetch(asked: Snapshot): Reply? {
        // A user who has their own answers keeps them while a new anonymous id is being linked.
        val userId = if (asked.isReady) asked.identity.userId else asked.identity.linkedUserId
        val unitId = userId ?: asked.identity.anonymousId
        val context = JsonObject(asked.context + ("targetingKey" to JsonPrimitive(unitId)))
        val request = buildJsonObject { put("context", context) }
        val known = last?.takeIf { it.request == request }
        val reply = http.post(credentials.of(userId), FLAGS, known?.etag) { request }
        val isPartial = isPartial(reply.body)
        // After a login, the visitor's variants stand in until the user's own have been decided.
        val owner = asked.answers?.unitId?.takeIf { isPartial } ?: unitId
        val answers = when (reply.status) {
            200 -> answersIn(reply.body, owner, asked.answers, reporter)
            304 -> known?.answers
            else -> null
        } ?: return reply

        if (reply.status == 200) last = Fetched(request, reply.etag, answers).takeIf { !isPartial }
        val now = state.updateAndGet {
            if (it.isSameQuestion(asked)) it.withAnswers(answers) else it
        }
        if (now.answers == answers && stored() != answers) {
            storage.write(FILE, Answers.serializer(), answers)
        }
        return if (isPartial) Reply(failure = "the service gave only the flags") else null
    }

    private fun Snapshot.isSameQuestion(other: Snapshot) =
        identity == other.identity && context == other.context

    private fun stored() = storage.read(FILE, Answers.serializer())
}

internal const val IDENTIFY = "/api/v1/identify"
private const val FLAGS = "/ofrep/v1/evaluate/flags?partial=true"
private const val FILE = "answers.json"

internal fun linkOf(identity: Identity) = buildJsonObject {
    put("anonymous_id", identity.anonymousId)
    put("unit_id", identity.userId)
}
