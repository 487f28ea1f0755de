package dev.sortition

import kotlinx.coroutines.CancellationException
import java.io.File
import java.util.concurrent.CountDownLatch
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertFalse
import kotlin.test.assertTrue
import kotlin.time.Duration.Companion.milliseconds
import kotlin.time.Duration.Companion.seconds

class SendingTest : ClientTest() {
    @Test
    fun `a batch that is too large is split, and only the item that never fits is dropped`() =
        test {
            respond = { request ->
                Response(413).takeIf { request.items("events").any { it.text("name") == "huge" } }
            }
            val client = client()
            listOf("a", "b", "huge", "c").forEach { client.track(it) }
            assertTrue(client.flush())
            client.awaitReports()
            assertEquals(listOf("a", "b", "c"), sent("events", "name"))
            assertEquals(listOf("huge"), dropped.map { it.item.text("name") })
        }

    @Test
    fun `any other refusal keeps the batch`() = test {
        val client = client()
        client.track("a")
        for (status in listOf(401, 403, 404, 409, 429, 503)) {
            answer("/events", Response(status))
            assertFalse(client.flush())
        }
        respond = { null }
        assertTrue(client.flush())
        assertEquals(listOf("a"), sent("events", "name"))
    }

    @Test
    fun `a batch is sent, and sent again, with no flush`() = test {
        respond = { Response(503).takeIf { requestsTo("/events").size == 1 } }
        client(flushInterval = 10.milliseconds).track("a")
        eventually { sent("events", "name") == listOf("a") }
    }

    @Test
    fun `even a flush heeds Retry-After`() = test {
        answer("/events", Response(429, "{}", "Retry-After" to "60"))
        val client = client()
        client.track("a")
        repeat(3) { assertFalse(client.flush()) }
        assertEquals(1, requestsTo("/events").size)
    }

    @Test
    fun `a value that is not finite is reported, and so is an event after the close`() = test {
        val client = client()
        client.track("a", Double.NaN)
        client.close()
        client.awaitClosed()
        client.track("b")
        assertFalse(client.flush())
        client.awaitReports()
        assertEquals(listOf("a", "b"), dropped.map { it.item.text("name") })
    }

    @Test
    fun `callbacks that throw or hang reach neither the app nor the queue`() = test {
        val release = CountDownLatch(1)
        var userToken: () -> String = { throw CancellationException("signed out") }
        val client = client(
            userToken = { userToken() },
            timeout = 500.milliseconds,
            onError = { throw NotImplementedError() },
            onDrop = { error("broken") },
        )
        client.identify("ann")
        client.track("dropped", Double.NaN)
        client.track("kept")
        assertFalse(client.flush())
        userToken = { tokenOf("ann").also { release.await() } }
        assertFalse(client.flush())
        release.countDown()
        eventually { client.flush() }
        assertEquals(setOf("kept"), sent("events", "name").toSet())
    }

    @Test
    fun `with no usable storage it still serves, but counts no unit that cannot last`() = test {
        val client = ready(client(storage = folder.newFile()))
        assertEquals("a", client.variant("x", ""))
        client.track("sent")
        assertTrue(client.flush())
        answer("/events", Response(503))
        client.track("lost")
        client.close()
        client.awaitClosed()
        client.awaitReports()
        assertEquals(listOf("sent"), sent("events", "name"))
        assertEquals(listOf("a", null), dropped.map { it.item.text("variant") })
        assertEquals("lost", dropped[1].item.text("name"))
    }

    @Test
    fun `an exposure that found the queue full is recorded by a later read`() = test {
        val client = ready(client(maxQueue = 1))
        client.track("a")
        client.variant("x", "")
        client.flush()
        assertEquals(emptyList(), sent("exposures", "variant"))
        client.variant("x", "")
        client.flush()
        assertEquals(listOf("a"), sent("exposures", "variant"))
    }

    @Test
    fun `the files of version 1 are read`() = test {
        val now = System.currentTimeMillis()
        mapOf(
            "identity.json" to """{"anonymous_id":"anon_1","user_id":"ann","linked":true}""",
            "answers.json" to
                """{"unit_id":"ann","flags":{"x":{"reason":"SPLIT","variant":"b","value":7,""" +
                """"experiment_id":"old"}}}""",
            "queue/1-a.json" to
                """{"kind":"event","user_id":"ann","item":{"name":"a"},"time_ms":1000}""",
            "queue/2-b.json" to
                """{"kind":"event","user_id":"bob","item":{"name":"expired"},"time_ms":1000}""",
            "queue/3-c.json" to
                """{"kind":"event","user_id":"bob","item":{"name":"waits"},"time_ms":$now}""",
        ).forEach { (name, text) ->
            File(folder.root, "sortition/v1/$name").apply { parentFile.mkdirs() }.writeText(text)
        }
        answer("/flags", Response(503))
        val client = client()
        assertEquals("anon_1" to 7, client.anonymousId to client.value("x", 0))
        assertTrue(client.awaitReady(0.seconds))
        assertFalse(client.flush())
        client.awaitReports()
        assertEquals(listOf("1970-01-01T00:00:01.000Z"), sent("events", "occurred_at"))
        assertEquals(listOf("old"), sent("exposures", "experiment"))
        assertEquals(listOf("expired"), dropped.map { it.item.text("name") })
    }

    @Test
    fun `with no public key, a logout sends the linked visitor's items too`() = test {
        respond = { request -> Response(401).takeIf { "Authorization" !in request.headers } }
        val client = client(publicKey = null)
        client.track("a")
        client.identify("ann")
        ready(client).logOut()
        assertTrue(client.flush())
        assertEquals(listOf("a"), sent("events", "name"))
    }

    @Test
    fun `with no public key, the items of a visitor who never logs in expire`() = test {
        respond = { Response(401) }
        val item = """{"name":"old","unit_id":"anon_1"}"""
        File(folder.root, "sortition/v1/queue/1-a.json").apply { parentFile.mkdirs() }
            .writeText("""{"kind":"event","user_id":null,"item":$item,"time_ms":1000}""")
        val client = client(publicKey = null)
        client.track("new")
        assertFalse(client.flush())
        client.awaitReports()
        assertEquals(listOf("old"), dropped.map { it.item.text("name") })
    }

    @Test
    fun `an exposure of an id that was not stored is recorded by a read once it is`() = test {
        val storage = folder.newFile()
        val client = ready(client(storage = storage))
        client.variant("x", "")
        client.flush()
        assertEquals(emptyList(), sent("exposures", "variant"))
        assertTrue(storage.delete())
        client.flush()
        client.variant("x", "")
        client.flush()
        assertEquals(listOf("a"), sent("exposures", "variant"))
    }
}
