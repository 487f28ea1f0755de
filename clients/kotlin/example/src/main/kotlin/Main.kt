import dev.sortition.Sortition
import java.io.File
import kotlin.time.Duration.Companion.seconds

/** The arguments are the service's address, a folder, a user's id and that user's token. */
suspend fun main(arguments: Array<String>) {
    val (url, folder, userId, token) = arguments
    val filesDir = File(folder)

    val sortition =
        Sortition(url, publicKey = "a-public-key", storage = filesDir, userToken = { token })
    sortition.identify(userId) // It links the anonymous id, and keeps its variants.
    val enrolled = sortition.enroll() // It starts the backfill, and retries by itself.
    sortition.awaitReady(5.seconds) // Only the user's first launch has to wait.
    val layout = sortition.variant("checkout", "a") // It records the exposure.
    sortition.track("purchase", value = 12.5)

    // A program that ends has to wait for the work in the background. An app does not.
    println("layout: $layout, delivered: ${sortition.flush()}, enrolled: ${enrolled.await()}")
}
