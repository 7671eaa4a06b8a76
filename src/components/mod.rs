//! Views that know of keys, and serve several pages or outlive them.

mod badges;
mod create_status;
mod delete;
mod descendants;
mod in_use;
mod key_actions;
mod key_lines;
mod key_link;
mod key_select;
mod lost_key;
mod rate_limit;
mod remedy;
mod restrictions;
mod secret;
mod with_key;

pub use badges::{FlagBadges, HealthBadge, ScopeId, SeverityBadge, StatusBadge};
pub use create_status::{FormStatus, RotationDialog};
pub use delete::DeleteDialog;
use descendants::Descendants;
pub use in_use::InUseWarning;
pub use key_actions::KeyActionDialog;
use key_lines::KeyLines;
pub use key_link::KeyLink;
pub use key_select::KeySelect;
pub use lost_key::LostKeyNotices;
pub use rate_limit::RateLimitWait;
pub use remedy::apply_remedy;
pub use restrictions::{RestrictionFacts, RestrictionFields};
pub use secret::SecretDialog;
pub use with_key::with_key;
