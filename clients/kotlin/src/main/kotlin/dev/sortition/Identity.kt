package dev.sortition

import kotlinx.coroutines.flow.MutableStateFlow
import kotlinx.coroutines.flow.getAndUpdate
import kotlinx.coroutines.flow.update
import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable

/** Whoever uses the device. */
@Serializable
internal data class Identity(
    @SerialName("anonymous_id") val anonymousId: String,
    @SerialName("user_id") val userId: String? = null,
    @SerialName("linked") val isLinked: Boolean = false,
    /** The fingerprints of the ids that an id from the app has replaced since the last logout. */
    val replaced: Set<String> = emptySet(),
    /** The fingerprints of the ids that may belong to an earlier user, and are never used again. */
    val retired: Set<String> = emptySet(),
) {
    val personId: String get() = userId ?: anonymousId
    val needsLink: Boolean get() = userId != null && !isLinked

    /** Before the link is made, asking for the user's answers could draw another variant. */
    val linkedUserId: String? get() = userId.takeIf { isLinked }

    /** An anonymous id belongs to one user, so a second user gets [newAnonymousId]. */
    fun loggedIn(user: String, newAnonymousId: String) = when (userId) {
        user -> this
        null -> copy(userId = user, isLinked = false)
        else -> loggedOut(newAnonymousId).copy(userId = user)
    }

    /** The next visitor has the [given] id if that can be used, and otherwise [newAnonymousId]. */
    fun loggedOut(newAnonymousId: String, given: String? = null): Identity {
        val next = Identity(newAnonymousId, retired = retired + replaced + fingerprint(anonymousId))
        return if (given == null || next.isRetired(given)) next else next.copy(anonymousId = given)
    }

    /** A user stays logged in, and the [given] id has yet to be linked to them. */
    fun withAnonymousId(given: String) = when {
        given == anonymousId || isRetired(given) -> this
        else -> Identity(given, userId, false, replaced + fingerprint(anonymousId), retired)
    }

    private fun isRetired(id: String) = fingerprint(id) in retired
}

/**
 * Keeps the identity in step with the storage, which other clients may share.
 *
 * A change takes effect in memory at once. [sync] then applies it to whatever is in the storage, so
 * it does not undo what another client has written meanwhile.
 */
internal class IdentityStore(
    private val state: MutableStateFlow<Snapshot>,
    private val storage: Storage,
) {
    private var lastStored = state.value.identity

    /** This anonymous id could not be stored, so the next launch will have another. */
    @Volatile var unsavedId: String? = null
        private set

    /** Returns the identity from before the change. It does no I/O. */
    fun change(change: (Identity) -> Identity): Identity = state.getAndUpdate {
        it.withIdentity(change(it.identity)).copy(unsavedChanges = it.unsavedChanges + change)
    }.identity

    @Synchronized
    fun sync() {
        val stored = FILES.map(::read).distinct().singleOrNull()
        if (stored != null && state.value.unsavedChanges.isEmpty()) return adopt(stored, 0)
        storage.locked(::save)
    }

    private fun save() {
        val changes = state.value.unsavedChanges
        val (stored, spare) = FILES.map(::read)
        val before = stored ?: spare ?: lastStored
        val next = before.after(changes)
        // A logout must hold even on a full disk, where a file can still be deleted.
        val isSaved = next == stored ||
            write(MAIN, next) ||
            (next.retired != before.retired && deleteAll() && write(MAIN, next))
        if (isSaved) {
            if (next != read(SPARE) && !write(SPARE, next)) storage.delete(SPARE)
            adopt(next, changes.size)
        } else {
            adopt(before, 0)
            if (next.anonymousId != (stored ?: spare)?.anonymousId) unsavedId = next.anonymousId
        }
    }

    private fun adopt(stored: Identity, changesSaved: Int) {
        lastStored = stored
        unsavedId = null
        state.update {
            val unsaved = it.unsavedChanges.drop(changesSaved)
            it.withIdentity(stored.after(unsaved)).copy(unsavedChanges = unsaved)
        }
    }

    private fun Identity.after(changes: List<(Identity) -> Identity>) =
        changes.fold(this) { identity, change -> change(identity) }

    private fun read(name: String) = storage.read(name, Identity.serializer())

    private fun write(name: String, identity: Identity) =
        storage.write(name, Identity.serializer(), identity)

    private fun deleteAll() = FILES.count(storage::delete) > 0
}

private const val MAIN = "identity.json"

// Unlike the answers, an anonymous id cannot be fetched again, so it is stored twice.
private const val SPARE = "identity-copy.json"
private val FILES = listOf(MAIN, SPARE)
