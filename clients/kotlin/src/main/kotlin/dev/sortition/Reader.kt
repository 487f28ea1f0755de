package dev.sortition

import kotlinx.coroutines.flow.MutableStateFlow
import kotlinx.coroutines.flow.update
import kotlinx.serialization.json.JsonElement
import kotlinx.serialization.json.JsonObject
import kotlinx.serialization.json.buildJsonObject
import kotlinx.serialization.json.put

/** Answers reads from the snapshot, holds the variants that it has shown, and queues exposures. */
internal class Reader(
    private val state: MutableStateFlow<Snapshot>,
    private val attributes: Set<String>,
    private val reporter: Reporter,
    private val enqueue: (Entry) -> Unit,
) {
    fun variant(name: String, default: String): String = read(name, default) { it.variant }

    fun <T : Any> value(name: String, default: T, convert: (JsonElement) -> T?): T =
        read(name, default) { answer ->
            val value = answer.value ?: return@read null
            convert(value) ?: null.also {
                reporter.once("the value of \"$name\" has another type than its default")
            }
        }

    private fun <T : Any> read(name: String, default: T, pick: (Answer) -> T?): T {
        while (true) {
            val now = state.value
            val answers = now.answers ?: return default.also { reporter.once(NO_ANSWERS_YET) }
            val answer = now.answerFor(name) ?: return default.also {
                reporter.once("no running experiment or flag is named \"$name\"")
            }
            val result = pick(answer) ?: return default
            if (!answer.isSplit) return result

            val key = "${answer.experimentId ?: name}\n${answer.variant}"
            if (name in now.shown && key in now.exposed) return result
            val next = now.copy(shown = now.shown + (name to answer), exposed = now.exposed + key)
            // If another thread has swapped the snapshot meanwhile, this answer may be outdated.
            if (!state.compareAndSet(now, next)) continue
            if (key !in now.exposed) expose(name, answer, answers.unitId, now, key)
            return result
        }
    }

    private fun expose(name: String, answer: Answer, unitId: String, now: Snapshot, key: String) {
        val item = buildJsonObject {
            put("unit_id", unitId)
            put("experiment", name)
            put("variant", answer.variant)
            put("attributes", attributesOf(now.context))
        }
        val userId = unitId.takeIf { it == now.identity.userId }
        val entry = Entry(Kind.EXPOSURE, userId, item, experimentId = answer.experimentId)
        // The next read tries again if the queue does not take it.
        entry.onRefused = { state.update { it.copy(exposed = it.exposed - key) } }
        enqueue(entry)
    }

    /** Keeps only what the service accepts, or it would reject the exposure. */
    private fun attributesOf(context: JsonObject): JsonObject {
        val kept = context.filter { (key, value) ->
            key in attributes && key.isNotBlank() && key.isPlain(128) && value.isAttribute()
        }
        return JsonObject(kept.entries.take(MOST_ATTRIBUTES).associate { it.toPair() })
    }
}

private const val MOST_ATTRIBUTES = 50
private const val NO_ANSWERS_YET =
    "a read gave its default because there are no answers yet, which awaitReady can wait for"
private val INVISIBLE = Regex("[\\p{C}\\u2028\\u2029]")

private fun JsonElement.isAttribute() =
    asText()?.isPlain(255) ?: (asBoolean() != null || asDouble() != null)

private fun String.isPlain(longest: Int) = length <= longest && !INVISIBLE.containsMatchIn(this)
