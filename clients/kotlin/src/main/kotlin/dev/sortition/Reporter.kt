package dev.sortition

import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.SupervisorJob
import kotlinx.coroutines.launch
import kotlinx.serialization.json.JsonObject
import java.util.concurrent.ConcurrentHashMap
import java.util.concurrent.ConcurrentMap
import java.util.logging.Logger

/** An exposure or an event that will never count, and why. */
public class Dropped(public val item: JsonObject, public val why: String) {
    override fun toString(): String = "$why: $item"
}

/** Calls the app's callbacks in order, on a background thread, so that they hold nothing up. */
internal class Reporter(
    private val onError: ((String) -> Unit)?,
    private val onDrop: ((Dropped) -> Unit)?,
) {
    private val scope = CoroutineScope(SupervisorJob() + Dispatchers.IO.limitedParallelism(1))
    private val said: ConcurrentMap<String, Unit> = ConcurrentHashMap()

    fun error(message: String) = call { onError?.invoke(message) ?: log(message) }

    fun once(problem: String, cause: Throwable? = null) {
        if (said.size > MOST_REMEMBERED) said.clear()
        if (said.putIfAbsent(problem, Unit) != null) return
        error(if (cause == null) problem else "$problem: $cause")
    }

    fun dropped(item: JsonObject, why: String) {
        if (onDrop != null) return call { onDrop.invoke(Dropped(item, why)) }
        // The whole item could put personal data into the log.
        val name = item.text("name") ?: item.text("experiment")
        error("${if (name == null) "an item" else "\"$name\""} was dropped: $why")
    }

    /** Waits until the callbacks have heard of everything so far. */
    suspend fun settle() = scope.launch {}.join()

    private fun call(callback: () -> Unit) {
        scope.launch { runCatching(callback).onFailure { log("a callback threw $it") } }
    }

    private fun log(message: String) = Logger.getLogger("Sortition").warning(message)
}

private const val MOST_REMEMBERED = 10_000
