package dev.sortition

import kotlinx.serialization.json.Json
import kotlinx.serialization.json.JsonArray
import kotlinx.serialization.json.JsonElement
import kotlinx.serialization.json.JsonNull
import kotlinx.serialization.json.JsonObject
import kotlinx.serialization.json.JsonPrimitive
import kotlinx.serialization.json.booleanOrNull
import kotlinx.serialization.json.doubleOrNull

internal val json = Json { ignoreUnknownKeys = true }

// The service allows 32 levels in a whole request.
private const val MOST_LEVELS = 28

/** Copies the app's values. One that JSON cannot hold is left out, and passed to [onInvalid]. */
internal fun jsonOf(values: Map<String, Any?>, onInvalid: (String, Throwable) -> Unit): JsonObject {
    val copy = LinkedHashMap<String, JsonElement>()
    runCatching {
        for ((key, value) in values) {
            runCatching { copy[key] = elementOf(value) }.onFailure { onInvalid(key, it) }
        }
    }.onFailure { onInvalid("*", it) } // Another thread has changed the map.
    return JsonObject(copy)
}

internal fun elementOf(value: Any?, level: Int = 0): JsonElement {
    require(level < MOST_LEVELS) { "it is nested too deeply" }
    return when (value) {
        null -> JsonNull
        is JsonPrimitive -> value.also { require(it.isValid()) { "$it is not finite" } }
        is String -> JsonPrimitive(value)
        is Boolean -> JsonPrimitive(value)
        is Number -> elementOf(JsonPrimitive(value), level)
        is Enum<*> -> JsonPrimitive(value.name)
        is Map<*, *> ->
            JsonObject(value.entries.associate { "${it.key}" to elementOf(it.value, level + 1) })
        is Collection<*> -> JsonArray(value.map { elementOf(it, level + 1) })
        is Array<*> -> elementOf(value.asList(), level)
        else -> throw IllegalArgumentException("${value.javaClass.name} is not a JSON type")
    }
}

private fun JsonPrimitive.isValid() =
    this is JsonNull || isString || booleanOrNull != null || doubleOrNull?.isFinite() == true

internal fun JsonElement?.field(name: String): JsonElement? = (this as? JsonObject)?.get(name)

internal fun JsonElement?.text(name: String): String? = field(name)?.asText()

// Each of these returns null for a value of another type.

internal fun JsonElement.asText(): String? =
    (this as? JsonPrimitive)?.takeIf { it.isString }?.content

internal fun JsonElement.asBoolean(): Boolean? = unquoted()?.booleanOrNull

internal fun JsonElement.asDouble(): Double? = unquoted()?.doubleOrNull

internal fun JsonElement.asLong(): Long? =
    runCatching { unquoted()?.content?.toBigDecimal()?.longValueExact() }.getOrNull()

internal fun JsonElement.asInt(): Int? =
    asLong()?.takeIf { it in Int.MIN_VALUE..Int.MAX_VALUE }?.toInt()

/** It is a copy, because Java code or a cast could change the maps inside the original. */
internal fun JsonElement.asObject(): JsonObject? = (this as? JsonObject)?.let { copyOf(it) }

private fun JsonElement.unquoted() = (this as? JsonPrimitive)?.takeUnless { it.isString }

private fun copyOf(value: JsonObject) = JsonObject(value.mapValues { copyOfAny(it.value) })

private fun copyOfAny(value: JsonElement): JsonElement = when (value) {
    is JsonObject -> copyOf(value)
    is JsonArray -> JsonArray(value.map(::copyOfAny))
    is JsonPrimitive -> value
}
