package dev.sortition

import kotlinx.serialization.json.Json
import kotlinx.serialization.json.jsonArray
import java.io.File
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertNotEquals
import kotlin.test.assertTrue

class GivenIdTest : ClientTest() {
    private val first = "anon_${"a".repeat(22)}"
    private val second = "anon_${"b".repeat(22)}"

    private suspend fun launch(given: String?, use: suspend Sortition.() -> Unit = {}): String {
        val client = client(anonymousId = given)
        client.use()
        client.close()
        client.awaitClosed()
        client.awaitReports()
        return client.anonymousId
    }

    @Test
    fun `the unit id is the text, or else has a prefix, or else is a hash`() {
        val vectors = Json.parseToJsonElement(File("../anonymous-ids.json").readText()).jsonArray
        assertTrue(vectors.isNotEmpty())
        for (each in vectors) assertEquals(each.text("unit_id"), anonymousIdFor(each.text("given")))
    }

    @Test
    fun `a given id replaces the stored one, unless it is blank`() = test {
        launch(null)
        for (id in listOf(first, second, first)) assertEquals(id, launch(id))
        assertEquals(first, launch(null))
        assertEquals(emptyList(), logs)
        assertEquals(first, launch(" "))
        assertTrue("blank" in logs.single())
    }

    @Test
    fun `an id from before a logout is never used again`() = test {
        launch(first)
        val random = launch(second) { logOut(second) }
        assertNotEquals(second, random)
        assertTrue("before a logout" in logs.single())
        for (id in listOf(first, second)) assertEquals(random, launch(id))
        assertEquals(3, logs.size)
    }

    @Test
    fun `a logout takes the next id, and a second user's login retires it`() = test {
        assertEquals(second, launch(first) { logOut("b".repeat(22)) })
        val random = launch(second) { listOf("ann", "bob").forEach(::identify) }
        assertNotEquals(second, random)
        assertEquals(random, launch(second))
        assertEquals(first, FakeSortition().apply { logOut(first) }.anonymousId)
    }

    @Test
    fun `a user keeps their answers while a new id is linked to them`() = test {
        launch(first) { ready(apply { identify("ann") }).refresh() }
        answer("/identify", Response(503))
        val client = client(anonymousId = second)
        client.refresh()
        assertEquals("ann", requestsTo("/flags").last().body.field("context").text("targetingKey"))
        assertEquals(second, requestsTo("/identify").last().body.text("anonymous_id"))
    }
}
