package dev.sortition

import java.io.File
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertFalse
import kotlin.test.assertNotEquals
import kotlin.test.assertNull
import kotlin.test.assertTrue

class IdentityTest : ClientTest() {
    private fun lastAskedFor() =
        requestsTo("/flags").last().body.field("context").text("targetingKey")

    @Test
    fun `until the link is made, the anonymous id's answers stand in`() = test {
        answer("/identify", Response(503))
        val client = ready()
        client.identify("ann")
        assertFalse(client.refresh())
        assertEquals(client.anonymousId, lastAskedFor())
        assertEquals("a", client.variant("x", ""))
        client.track("a")
        client.flush()
        assertEquals(listOf(client.anonymousId), sent("exposures", "unit_id"))
        assertEquals(listOf("ann"), sent("events", "unit_id"))

        respond = { null }
        ready(client)
        assertEquals("ann", lastAskedFor())
    }

    @Test
    fun `an anonymous id that belongs to another user is replaced`() = test {
        answer("/identify", Response(409))
        val client = client()
        val before = client.anonymousId
        client.identify("ann")
        ready(client)
        assertNotEquals(before, client.anonymousId)
        assertEquals("ann", lastAskedFor())
    }

    @Test
    fun `an erased user goes on as themselves`() = test {
        answer("/identify", Response(403, """{"message": "the user was erased"}"""))
        ready(client().apply { identify("ann") })
        assertEquals("ann", lastAskedFor())
    }

    @Test
    fun `a token that names someone else is never sent`() = test {
        signedIn = "bob"
        val client = client()
        client.identify("ann")
        client.track("a")
        assertFalse(client.flush())
        assertTrue(requests.none { "Authorization" in it.headers })
    }

    @Test
    fun `a logout sends the user's events with their last token, and forgets their answers`() =
        test {
            val client = ready(client().apply { identify("ann") })
            client.track("a")
            signedIn = "bob"
            answer("/flags", Response(503))
            client.logOut()
            assertEquals("own", client.variant("x", "own"))
            eventually { delivered.isNotEmpty() }
            assertEquals("Bearer ${tokenOf("ann")}", delivered[0].headers.getFirst("Authorization"))
            eventually { !File(folder.root, "sortition/v1/answers.json").exists() }
        }

    @Test
    fun `a link that was not made before the logout is made when the user returns`() = test {
        respond = { Response(503) }
        val client = client()
        val first = client.anonymousId
        client.identify("ann")
        client.logOut()
        assertFalse(client.flush())
        respond = { null }
        requests.clear()
        client.identify("ann")
        eventually { client.flush() }
        assertTrue(requestsTo("/identify").any { it.body.text("anonymous_id") == first })
    }

    @Test
    fun `the items of a user who has logged out give way in a full queue`() = test {
        val client = ready(client(maxQueue = 1).apply { identify("ann") })
        answer("/events", Response(503))
        client.track("old")
        client.logOut()
        client.flush()
        client.track("new")
        client.flush()
        client.awaitReports()
        assertEquals(listOf("old"), dropped.map { it.item.text("name") })
    }

    @Test
    fun `a user's requests go to the gateway, and a visitor's to the service`() = test {
        val gateway = Gateway("$url/gateway/") { mapOf("Cookie" to "session") }
        val client = ready(client(userToken = null, gateway = gateway))
        client.identify("ann")
        assertTrue(ready(client).enroll().await())
        val routes = requests.map {
            Triple(it.path, it.headers.getFirst("X-API-Key"), it.headers.getFirst("Cookie"))
        }
        val expected = setOf(
            Triple("/ofrep/v1/evaluate/flags", "key", null),
            Triple("/gateway/api/v1/identify", null, "session"),
            Triple("/gateway/ofrep/v1/evaluate/flags", null, "session"),
            Triple("/gateway/consumer-graph-worker/enroll", null, "session"),
        )
        assertEquals(expected, routes.toSet())
    }

    @Test
    fun `a public key alone cannot identify`() = test {
        val client = client(userToken = null)
        client.identify("ann")
        client.awaitReports()
        assertNull(client.userId)
        assertTrue("userToken" in logs.single())
    }

    @Test
    fun `enrollment ends with a refusal, a logout or the close`() = test {
        val client = client().apply { identify("ann") }
        answer("/enroll", Response(403))
        assertFalse(client.enroll().await())
        assertEquals(1, requestsTo("/enroll").size)
        answer("/enroll", Response(500))
        assertFalse(client.enroll().also { client.logOut() }.await())
        client.identify("ann")
        assertFalse(client.enroll().also { client.close() }.await())
    }

    @Test
    fun `a login and a logout reach another client on the same storage`() = test {
        val (first, second) = client() to client()
        first.identify("ann")
        eventually { second.userId == "ann" }
        second.logOut()
        eventually { first.userId == null }
        assertEquals(second.anonymousId, first.anonymousId)
    }

    @Test
    fun `a torn identity file does not make a new visitor`() = test {
        val first = client().apply { close() }.apply { awaitClosed() }
        File(folder.root, "sortition/v1/identity.json").writeText("{\"anonym")
        assertEquals(first.anonymousId, client().anonymousId)
    }
}
