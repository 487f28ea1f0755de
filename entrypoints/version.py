"""The version of Sortition. The build reads it from here, and so does everything that shows it.

The installed metadata is not asked, because in an editable install it may be out of date.
"""

VERSION = "0.3.0"
