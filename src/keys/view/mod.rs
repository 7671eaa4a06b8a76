mod badges;
mod delete;
mod details;
mod list;
mod page;
mod row;

pub use badges::{flag_badge, flag_badges};
pub use delete::DeleteDialog;
pub use details::DetailsDialog;
pub use page::KeysPage;
