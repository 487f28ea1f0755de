package dev.sortition

import kotlinx.serialization.KSerializer
import java.io.File
import java.io.FileOutputStream
import java.io.IOException
import java.io.RandomAccessFile
import java.util.UUID

/**
 * The client's files, each of which is one line of JSON. No function throws.
 *
 * Apps keep these files across upgrades. A change that an older client would misread needs a new
 * folder in place of `v1`, and code that moves the files there.
 */
internal class Storage(parent: File, private val reporter: Reporter) {
    private val folder = File(parent, "sortition/v1")

    /** Returns null if the file is missing, unreadable or damaged. */
    fun <T : Any> read(name: String, format: KSerializer<T>, onDamaged: (() -> Unit)? = null): T? {
        val file = File(folder, name)
        val text = runCatching { file.readText() }.getOrElse {
            if (it !is IOException || (file.isFile && !file.canRead())) {
                reporter.once("the storage cannot be read", it)
            }
            return null
        }
        return runCatching { json.decodeFromString(format, text.substringBefore('\n')) }
            .onFailure { onDamaged?.invoke() ?: reporter.once("the stored $name is damaged") }
            .getOrNull()
    }

    /** Replaces a file atomically, and returns whether that worked. */
    fun <T> write(name: String, format: KSerializer<T>, value: T): Boolean {
        val file = File(folder, name)
        val temporary = File(folder, "${UUID.randomUUID()}$TEMPORARY")
        return runCatching {
            file.parentFile?.mkdirs()
            FileOutputStream(temporary).use {
                it.write("${json.encodeToString(format, value)}\n".toByteArray())
                it.fd.sync()
            }
            if (!replace(file, temporary)) throw IOException("$file cannot be replaced")
        }.onFailure {
            temporary.delete()
            reporter.once("the storage cannot be written", it)
        }.isSuccess
    }

    fun delete(name: String): Boolean = File(folder, name).delete()

    fun list(subfolder: String): List<String> =
        File(folder, subfolder).list().orEmpty().sorted().map { "$subfolder/$it" }

    /** Deletes the temporary files of processes that were killed while they wrote. */
    fun tidy() {
        val anHourAgo = System.currentTimeMillis() - 3_600_000
        folder.listFiles().orEmpty()
            .filter { it.name.endsWith(TEMPORARY) && it.lastModified() < anHourAgo }
            .forEach { it.delete() }
    }

    /**
     * Runs [work] while no other client does, in this process or another. Android can freeze a
     * process that holds the lock, so after a second the work goes ahead without it.
     */
    fun locked(work: () -> Unit): Unit = synchronized(Storage::class.java) {
        folder.mkdirs()
        runCatching { RandomAccessFile(File(folder, "lock"), "rw") }.getOrNull().let { lock ->
            try {
                runCatching { if (lock != null) acquire(lock) }
                work()
            } finally {
                runCatching { lock?.close() }
            }
        }
    }

    private fun acquire(lock: RandomAccessFile) {
        repeat(200) { if (lock.channel.tryLock() != null) return else Thread.sleep(5) }
    }

    /** On Windows, a rename cannot replace a file, so there it takes two steps. */
    private fun replace(file: File, temporary: File) = temporary.renameTo(file) ||
        (File.separatorChar == '\\' && file.delete() && temporary.renameTo(file))
}

private const val TEMPORARY = ".tmp"
