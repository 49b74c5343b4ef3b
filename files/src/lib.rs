//! Text as people save it, errors that name the place, and atomic saves.
