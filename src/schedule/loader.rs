//! The code that each call site's initialiser runs while the program is being loaded.

use super::registry;
use super::site::Schedule;

impl Schedule {
    /// Registers the call site. The first call in the process also reads `ASSERT_WAKE`.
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
