package dev.sortition

import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.filter
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.flow.merge

/** Enrolls a user, and retries for as long as they are logged in. */
internal class Enroller(
    private val state: Flow<Snapshot>,
    private val credentials: Credentials,
    private val http: Http,
    private val reporter: Reporter,
) {
    suspend fun enroll(userId: String): Boolean {
        val untilLogout = state.filter { it.identity.userId != userId }.map { false }
        return merge(flow { emit(keepTrying(userId)) }, untilLogout).first()
    }

    private suspend fun keepTrying(userId: String): Boolean {
        val backOff = BackOff(reporter)
        while (true) {
            val reply = http.post(credentials.of(userId), "/consumer-graph-worker/enroll")
            when (reply.status) {
                200 -> return true
                0, 401, 408, 429, in 500..599 -> backOff.failed("could not enroll yet", reply)
                else -> return false.also { reporter.error("enroll was refused: ${reply.cause}") }
            }
            delay(backOff.remaining)
        }
    }
}
