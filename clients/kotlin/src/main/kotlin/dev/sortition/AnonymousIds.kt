package dev.sortition

import java.security.MessageDigest
import java.util.UUID

internal fun newAnonymousId() = "anon_${UUID.randomUUID()}"

/**
 * Returns the unit id for an analytics library's anonymous id. Blank text gives none, because every
 * device that passed it would be the same unit.
 */
internal fun anonymousIdFor(text: String?): String? = when {
    text.isNullOrBlank() -> null
    else -> listOf(text, "anon_$text").firstOrNull(VALID::matches) ?: "anon_${sha256(text)}"
}

/** This is enough to recognize an id, so the storage need not keep those of earlier users. */
internal fun fingerprint(id: String) = sha256(id).take(16)

private val VALID = Regex("anon_[A-Za-z0-9_-]{22,250}")

private fun sha256(text: String) = MessageDigest.getInstance("SHA-256").digest(text.toByteArray())
    .joinToString("") { (it.toInt() and 0xff).toString(16).padStart(2, '0') }
