package dev.sortition

import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.Deferred
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.MutableStateFlow
import kotlinx.coroutines.flow.distinctUntilChanged
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.flow.update
import kotlinx.serialization.json.JsonObject
import kotlinx.serialization.json.JsonPrimitive
import kotlin.time.Duration

/**
 * A client for your tests, which needs no server and no storage.
 *
 * @param variants The variant of each experiment. Any other name gets its default.
 * @param values The value of each experiment or flag. A name that is only here is a flag, which has
 *   no exposure. A name that is only in [variants] has its variant as its value.
 */
public class FakeSortition(
    variants: Map<String, String> = emptyMap(),
    values: Map<String, Any> = emptyMap(),
) : SortitionClient {
    /** A variant that your code has read. [unitId] is the user, or else the anonymous id. */
    public data class Exposure(val experiment: String, val variant: String, val unitId: String)

    /** An event that your code has tracked. [unitId] is the user, or else the anonymous id. */
    public data class Event(
        val name: String,
        val value: Double?,
        val id: String?,
        val properties: Map<String, Any?>,
        val unitId: String,
    )

    private data class State(
        val identity: Identity = Identity(newAnonymousId()),
        val answers: Map<String, Answer> = emptyMap(),
        val context: Map<String, Any?> = emptyMap(),
        val exposures: Set<Exposure> = emptySet(),
        val events: List<Event> = emptyList(),
        val enrolled: Set<String> = emptySet(),
    )

    private val state = MutableStateFlow(State())

    init {
        for (name in variants.keys + values.keys) set(name, variants[name], values[name])
    }

    /** The exposures so far, in order. Each is there once. */
    public val exposures: List<Exposure> get() = state.value.exposures.toList()

    /** The events so far, in order. */
    public val events: List<Event> get() = state.value.events

    /** The users whom your code has enrolled. */
    public val enrolled: Set<String> get() = state.value.enrolled

    /** The latest context that your code has set. */
    public val context: Map<String, Any?> get() = state.value.context

    /** Changes an answer at once, and makes [changes] emit. It throws if [value] is not JSON. */
    public fun set(name: String, variant: String? = null, value: Any? = null) {
        val answer = Answer(
            reason = if (variant == null) "STATIC" else "SPLIT",
            variant = variant,
            value = value?.let { elementOf(it) } ?: variant?.let { JsonPrimitive(it) },
        )
        state.update { it.copy(answers = it.answers + (name to answer)) }
    }

    override val anonymousId: String get() = state.value.identity.anonymousId

    override val userId: String? get() = state.value.identity.userId

    override val changes: Flow<Unit> =
        state.map { it.identity to it.answers }.distinctUntilChanged().map {}

    override fun variant(name: String, default: String): String = read(name, default) { it.variant }

    override fun value(name: String, default: Boolean): Boolean =
        read(name, default) { it.value?.asBoolean() }

    override fun value(name: String, default: String): String =
        read(name, default) { it.value?.asText() }

    override fun value(name: String, default: Int): Int = read(name, default) { it.value?.asInt() }

    override fun value(name: String, default: Long): Long =
        read(name, default) { it.value?.asLong() }

    override fun value(name: String, default: Double): Double =
        read(name, default) { it.value?.asDouble() }

    override fun value(name: String, default: JsonObject): JsonObject =
        read(name, default) { it.value?.asObject() }

    override suspend fun awaitReady(timeout: Duration): Boolean = true

    override suspend fun refresh(): Boolean = true

    override fun activate() {}

    override fun setContext(context: Map<String, Any?>): Unit =
        state.update { it.copy(context = context.toMap()) }

    override fun identify(userId: String): Unit =
        state.update { it.copy(identity = it.identity.loggedIn(userId, newAnonymousId())) }

    override fun logOut(anonymousId: String?): Unit = state.update {
        it.copy(identity = it.identity.loggedOut(newAnonymousId(), anonymousIdFor(anonymousId)))
    }

    override fun enroll(): Deferred<Boolean> {
        val userId = userId ?: return CompletableDeferred(false)
        state.update { it.copy(enrolled = it.enrolled + userId) }
        return CompletableDeferred(true)
    }

    override fun track(name: String, value: Number?, id: String?, properties: Map<String, Any?>) {
        val unitId = state.value.identity.personId
        val event = Event(name, value?.toDouble(), id, properties.toMap(), unitId)
        state.update { it.copy(events = it.events + event) }
    }

    override suspend fun flush(): Boolean = true

    override fun onBackground() {}

    override fun onForeground() {}

    override fun close() {}

    private fun <T : Any> read(name: String, default: T, pick: (Answer) -> T?): T {
        val answer = state.value.answers[name] ?: return default
        val result = pick(answer) ?: return default
        if (answer.variant != null) {
            val exposure = Exposure(name, answer.variant, state.value.identity.personId)
            state.update { it.copy(exposures = it.exposures + exposure) }
        }
        return result
    }
}
