//! What a site's initialiser does while the program is loaded.

use super::registry;
use super::site::Schedule;

impl Schedule {
    /// Runs once for each site.
    ///
    /// # Safety
    ///
    /// Only an initialiser may call this, since it reads the environment without its lock.
    #[expect(unsafe_code, reason = "see above")]
    pub unsafe fn load(&'static self) {
        registry::add(self);
        if registry::mark_loaded() {
            #[cfg(all(feature = "std", tagassert_beside_try))]
            super::other_copy::introduce();
            #[cfg(all(unix, feature = "std"))]
            {
                super::decision::variable::read_at_load();
                super::visit::watch_forks();
            }
        }
    }
}
