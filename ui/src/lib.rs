//! The window: the luthiery and the Foley stage.
