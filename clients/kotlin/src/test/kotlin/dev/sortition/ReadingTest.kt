package dev.sortition

import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.delay
import kotlinx.coroutines.joinAll
import kotlinx.coroutines.launch
import kotlinx.serialization.json.JsonObject
import java.util.concurrent.CountDownLatch
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertFalse
import kotlin.test.assertTrue
import kotlin.time.Duration.Companion.seconds

class ReadingTest : ClientTest() {
    @Test
    fun `a flag is not held, and has no exposure`() = test {
        flags = flag("on", "true", "TARGETING_MATCH")
        val client = ready()
        assertTrue(client.value("on", false))
        flags = flag("on", "false")
        client.refresh()
        assertFalse(client.value("on", true))
        client.flush()
        assertEquals(emptyList(), sent("exposures", "variant"))
    }

    @Test
    fun `a value is returned only as its own type`() = test {
        val values = mapOf("i" to "3.0", "d" to "1.5", "l" to "9007199254740993", "s" to "\"1\"")
        flags = values.entries.joinToString { flag(it.key, it.value) }
        val client = ready()
        assertEquals(listOf(3, 0, 0, 0), values.keys.map { client.value(it, 0) })
        assertEquals(listOf(3, 0, 9007199254740993, 0), values.keys.map { client.value(it, 0L) })
        assertEquals(listOf("", "", "", "1"), values.keys.map { client.value(it, "") })
        assertEquals(1.5, client.value("d", 0.0))
        assertEquals(JsonObject(emptyMap()), client.value("s", JsonObject(emptyMap())))
    }

    @Test
    fun `only a variant that was shown is held, and its value with it`() = test {
        val client = ready()
        flags = split("b", "1")
        client.refresh()
        assertEquals(1, client.value("x", 0))
        flags = split("b", "2")
        client.refresh()
        assertEquals(1, client.value("x", 0))
        flags = """{"key": "x", "reason": "DISABLED", "metadata": {"reason": "not_active"}}"""
        client.refresh()
        assertEquals(0, client.value("x", 0))
    }

    @Test
    fun `racing reads record one exposure`() = test {
        val client = ready()
        List(8) { launch(Dispatchers.IO) { repeat(500) { client.variant("x", "") } } }.joinAll()
        client.flush()
        assertEquals(listOf("id-of-x"), sent("exposures", "experiment"))
    }

    @Test
    fun `a reply for an older context is not served`() = test {
        val release = CountDownLatch(1)
        respond = {
            val isOld = it.body.field("context").text("plan") == null
            Response(200, """{"flags": [${split("old")}]}""").takeIf { isOld }
                ?.also { release.await() }
        }
        val client = client()
        eventually { requests.isNotEmpty() }
        client.setContext(mapOf("plan" to "paid"))
        release.countDown()
        assertEquals("a", ready(client).variant("x", ""))
    }

    @Test
    fun `a context value that is not JSON is left out, and logged once`() = test {
        val client = client()
        val loop = mutableListOf<Any>().also { it.add(it) }
        val context = mapOf("plan" to "paid", "odd" to Any(), "loop" to loop, "nan" to Double.NaN)
        repeat(2) { client.setContext(context) }
        client.refresh()
        client.awaitReports()
        val asked = requests.last().body.field("context") as JsonObject
        assertEquals(setOf("plan", "targetingKey"), asked.keys)
        assertEquals(3, logs.size)
    }

    @Test
    fun `a reply that is not the service's keeps the last answers`() = test {
        val client = ready()
        val redirect = Response(302, "", "Location" to "$url/elsewhere")
        for (response in listOf(Response(200, "<html>"), Response(200), Response(404), redirect)) {
            answer("/flags", response)
            assertFalse(client.refresh())
        }
        assertEquals("a", client.variant("x", ""))
        assertEquals(emptyList(), requestsTo("/elsewhere"))
    }

    @Test
    fun `unchanged answers are not fetched again`() = test {
        answer("/flags", Response(200, """{"flags": [$flags]}""", "ETag" to "\"1\""))
        val client = ready()
        answer("/flags", Response(304, ""))
        assertTrue(client.refresh())
        assertEquals("\"1\"", requests.last().headers.getFirst("If-None-Match"))
        assertEquals("a", client.variant("x", ""))
    }

    @Test
    fun `it refreshes by itself only in the foreground, and tells of the change`() = test {
        flags = flag("n", "1")
        val client = ready(client(refreshInterval = 1.seconds))
        val seen = Channel<Int>(Channel.UNLIMITED)
        val collecting = launch { client.changes.collect { seen.send(client.value("n", 0)) } }
        assertEquals(1, seen.receive())
        flags = flag("n", "2")
        assertEquals(2, seen.receive())

        client.onBackground()
        flags = flag("n", "3")
        delay(1_300)
        assertEquals(2, client.value("n", 0))
        client.onForeground()
        assertEquals(3, seen.receive())
        collecting.cancel()
    }

    @Test
    fun `the fake serves fixed answers, and records what the app does`() = test {
        val fake = FakeSortition(mapOf("checkout" to "b"), mapOf("limit" to 3))
        fake.identify("ann")
        fake.enroll()
        repeat(2) { assertEquals("b", fake.variant("checkout", "a")) }
        assertEquals(3, fake.value("limit", 0))
        assertEquals("own", fake.value("limit", "own"))
        assertEquals("own", fake.variant("other", "own"))
        fake.track("purchase", 12.5)
        assertEquals(listOf(FakeSortition.Exposure("checkout", "b", "ann")), fake.exposures)
        assertEquals(FakeSortition.Event("purchase", 12.5, null, mapOf(), "ann"), fake.events[0])
        assertEquals(setOf("ann"), fake.enrolled)
    }

    @Test
    fun `a flag with an error keeps the same unit's answer, and is reported once`() = test {
        flags = flag("n", "1")
        val client = ready()
        flags = """{"key": "n", "errorCode": "PARSE_ERROR"}, ${flag("m", "2")}"""
        repeat(2) { client.refresh() }
        assertEquals(1 to 2, client.value("n", 0) to client.value("m", 0))
        client.identify("ann")
        assertEquals(0, ready(client).value("n", 0))
        client.awaitReports()
        assertTrue("PARSE_ERROR" in logs.single())
    }

    @Test
    fun `a partial reply updates flags, keeps variants, and is asked for again`() = test {
        val client = ready()
        assertEquals("a", client.variant("x", "own"))
        val errors = listOf("x", "unseen").map { """{"key": "$it", "errorCode": "GENERAL"}""" }
        val partial = (errors + flag("on", "false")).joinToString()
        answer("/flags", Response(200, """{"flags": [$partial]}""", "ETag" to "partial"))
        assertFalse(client.refresh())
        assertFalse(client.value("on", true))
        assertEquals("a" to "own", client.variant("x", "own") to client.variant("unseen", "own"))
        client.identify("ann")
        assertFalse(client.refresh())
        assertEquals("a", client.variant("x", "own"))
        client.flush()
        assertEquals(listOf("a"), sent("exposures", "variant"))
        flags = flag("on", "true")
        respond = { null }
        eventually { client.value("on", false) }
        val asked = requestsTo("/flags").map { it.query to it.headers.getFirst("If-None-Match") }
        assertTrue(asked.all { it == "partial=true" to null })
        client.awaitReports()
        assertTrue(logs.none { "unseen" in it })
    }

    @Test
    fun `a change of foreground does not cancel a fetch`() = test {
        val release = CountDownLatch(1)
        respond = { null.also { release.await() } }
        val client = client()
        eventually { requests.isNotEmpty() }
        client.onBackground()
        delay(100)
        client.onForeground()
        delay(100)
        release.countDown()
        ready(client)
        assertEquals(1, requestsTo("/flags").size)
    }

    @Test
    fun `a new context is fetched in the background too, and so is a return from there`() = test {
        flags = flag("n", "1")
        val client = ready()
        client.onBackground()
        flags = flag("n", "2")
        client.setContext(mapOf("plan" to "paid"))
        eventually { client.value("n", 0) == 2 }
        delay(200)
        flags = flag("n", "3")
        client.onForeground()
        eventually { client.value("n", 0) == 3 }
    }
}
