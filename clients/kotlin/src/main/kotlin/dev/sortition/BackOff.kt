package dev.sortition

import kotlin.random.Random
import kotlin.time.Duration
import kotlin.time.Duration.Companion.hours
import kotlin.time.Duration.Companion.milliseconds
import kotlin.time.Duration.Companion.minutes
import kotlin.time.TimeSource

/** Spaces out the attempts at one task, and reports the first failure of each series. */
internal class BackOff(private val reporter: Reporter) {
    private var failures = 0
    private var until = TimeSource.Monotonic.markNow()
    private var askedUntil = until

    val remaining: Duration
        @Synchronized get() = (-until.elapsedNow()).coerceAtLeast(Duration.ZERO)

    @Synchronized
    fun failed(problem: String, reply: Reply) {
        if (failures++ == 0) reporter.error("$problem: ${reply.cause}")
        val longest = minOf(100.milliseconds * (1 shl minOf(failures, 16)), 1.minutes)
        val now = TimeSource.Monotonic.markNow()
        askedUntil = now + reply.retryAfter.coerceIn(Duration.ZERO, 1.hours)
        until = maxOf(askedUntil, now + longest * Random.nextDouble(0.5, 1.0))
    }

    @Synchronized
    fun succeeded() {
        failures = 0
    }

    /** There is a reason to think that it will work now. `Retry-After` still holds. */
    @Synchronized
    fun hurry() {
        until = askedUntil
    }
}
