package dev.sortition

import kotlinx.coroutines.Deferred
import kotlinx.coroutines.flow.Flow
import kotlinx.serialization.json.JsonObject
import java.io.Closeable
import kotlin.time.Duration

/**
 * What an app asks of Sortition. [Sortition] is the real client, and [FakeSortition] is for tests.
 *
 * Every member can be used on any thread, and none throws. A function that does not suspend returns
 * at once, and does no I/O.
 */
public interface SortitionClient : Closeable {
    /** The id of this device's visitor. Every logout makes a new one. */
    public val anonymousId: String

    /** The user who is logged in, perhaps since an earlier launch. */
    public val userId: String?

    /** Emits when you start to collect it, and whenever a read may give another result. */
    public val changes: Flow<Unit>

    /**
     * Returns the name of the user's variant, or [default] if there is none. It records the
     * exposure, so call it where the user meets the variant.
     *
     * The variant then stays the same until you call [activate], the user changes, or the
     * experiment is paused.
     */
    public fun variant(name: String, default: String): String

    /**
     * Does the same as [variant], but returns the value of the experiment or flag. If that has
     * another type than [default], it returns [default] and records no exposure.
     */
    public fun value(name: String, default: Boolean): Boolean

    /** Reads a value that is text. */
    public fun value(name: String, default: String): String

    /** Reads a value that is a whole number, and fits an [Int]. */
    public fun value(name: String, default: Int): Int

    /** Reads a value that is a whole number. */
    public fun value(name: String, default: Long): Long

    /** Reads a value that is any number. */
    public fun value(name: String, default: Double): Double

    /** Reads a value that is a JSON object, such as a variant's whole config. */
    public fun value(name: String, default: JsonObject): JsonObject

    /**
     * Waits at most [timeout] for the answers of the current user or visitor, and returns whether
     * they are there. It returns at once if an earlier launch has stored them.
     */
    public suspend fun awaitReady(timeout: Duration): Boolean

    /** Fetches all answers again, and returns whether that worked within the client's time-out. */
    public suspend fun refresh(): Boolean

    /** Lets the variants that were already shown change to the latest answers. */
    public fun activate()

    /** Replaces the attributes for targeting, and starts a refresh if they have changed. */
    public fun setContext(context: Map<String, Any?>)

    /**
     * Logs a user in. Events are theirs from now on. The client links the anonymous id to them in
     * the background, and serves that id's variants until it has the user's own.
     */
    public fun identify(userId: String)

    /**
     * Forgets the user and their answers, and makes a new visitor. Give the [anonymousId] that your
     * analytics library has made at its reset, or else the visitor gets a random one.
     */
    public fun logOut(anonymousId: String? = null)

    /**
     * Enrolls the user who is logged in, and retries until that works. You need not await the
     * result. It is false if the service refuses, the user changes or the client is closed.
     */
    public fun enroll(): Deferred<Boolean>

    /**
     * Queues an event with the current time. Without an [id] it gets a random one. Give your own,
     * such as an order's, to make a repeated call count once.
     */
    public fun track(
        name: String,
        value: Number? = null,
        id: String? = null,
        properties: Map<String, Any?> = emptyMap(),
    )

    /** Stores and sends what is queued, and returns whether the queue is now empty. */
    public suspend fun flush(): Boolean

    /** Call it when the app goes to the background. It sends the queue, and stops refreshing. */
    public fun onBackground()

    /** Call it when the app comes back. It refreshes now, and then periodically. */
    public fun onForeground()

    /** Returns at once. In the background, the client stores and sends its queue, and stops. */
    override fun close()
}
