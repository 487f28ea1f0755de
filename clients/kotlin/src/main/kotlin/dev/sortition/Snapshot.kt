package dev.sortition

import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable
import kotlinx.serialization.json.JsonArray
import kotlinx.serialization.json.JsonElement
import kotlinx.serialization.json.JsonNull
import kotlinx.serialization.json.JsonObject

/** The service's answer for one experiment or flag. */
@Serializable
internal data class Answer(
    val reason: String? = null,
    val variant: String? = null,
    val value: JsonElement? = null,
    @SerialName("experiment_id") val experimentId: String? = null,
    @SerialName("skipped_because") val skippedBecause: String? = null,
) {
    /** Only a variant that was assigned at random has an exposure, and is held once it is shown. */
    val isSplit: Boolean get() = reason == "SPLIT" && variant != null
}

/** All the answers for one unit, by name. */
@Serializable
internal data class Answers(
    @SerialName("unit_id") val unitId: String,
    val flags: Map<String, Answer>,
) {
    fun belongTo(identity: Identity) = unitId == identity.anonymousId || unitId == identity.userId

    /** The service leaves a paused experiment out of its reply. */
    fun isPaused(name: String) = name !in flags || flags[name]?.skippedBecause == "not_active"
}

/**
 * Reads an OFREP bulk reply, and ignores whatever it does not know. A flag that the service could
 * not evaluate keeps the unit's [earlier] answer.
 */
internal fun answersIn(
    reply: JsonElement?,
    unitId: String,
    earlier: Answers?,
    reporter: Reporter,
): Answers? {
    val flags = reply.field("flags") as? JsonArray ?: return null
    val kept = earlier?.takeIf { it.unitId == unitId }?.flags.orEmpty()
    val answers = flags.mapNotNull { flag ->
        val name = flag.text("key") ?: return@mapNotNull null
        val code = flag.text("errorCode") ?: return@mapNotNull name to answerIn(flag)
        if (code != UNDECIDED) reporter.once("the service could not evaluate \"$name\": $code")
        name to (kept[name] ?: Answer())
    }
    return Answers(unitId, answers.toMap())
}

/** An experiment has this error code if it needs the service's store, and that is down. */
private const val UNDECIDED = "GENERAL"

internal fun isPartial(reply: JsonElement?): Boolean =
    (reply.field("flags") as? JsonArray).orEmpty().any { it.text("errorCode") == UNDECIDED }

private fun answerIn(flag: JsonElement) = Answer(
    reason = flag.text("reason"),
    variant = flag.text("variant")?.ifEmpty { null },
    value = flag.field("value")?.takeUnless { it is JsonNull },
    experimentId = flag.field("metadata").text("experiment_id"),
    skippedBecause = flag.field("metadata").text("reason"),
)

/** All that a read needs. It is immutable, and the client swaps it whole. */
internal data class Snapshot(
    val identity: Identity,
    val context: JsonObject,
    /** These changes are part of [identity], and are not yet in the storage. */
    val unsavedChanges: List<(Identity) -> Identity> = emptyList(),
    val answers: Answers? = null,
    /** These variants were shown, and take the place of newer [answers]. */
    val shown: Map<String, Answer> = emptyMap(),
    /** These are the keys of the exposures that were queued for the unit of [answers]. */
    val exposed: Set<String> = emptySet(),
    val isInForeground: Boolean = true,
) {
    val isReady: Boolean get() = answers?.unitId == identity.personId

    fun answerFor(name: String): Answer? = shown[name] ?: answers?.flags?.get(name)

    fun withIdentity(next: Identity): Snapshot {
        val keepsAnswers = answers?.belongTo(next) == true
        return (if (keepsAnswers) this else withoutAnswers()).copy(identity = next)
    }

    fun withAnswers(next: Answers): Snapshot = if (next.unitId == answers?.unitId) {
        copy(answers = next, shown = shown.filterKeys { !next.isPaused(it) })
    } else {
        withoutAnswers().copy(answers = next)
    }

    private fun withoutAnswers() = copy(answers = null, shown = emptyMap(), exposed = emptySet())
}
