//! Impacts, scraping and rolling on resonators, for any physics engine.
