//! The rules for a "create API key" request, with no I/O and no clock.
//!
//! Keywright's dashboard, npm package and server all call [`check`], so they cannot disagree.
//! One call reports every problem, and names the checks that the [`Context`] left it unable to
//! make.
//!
//! ```
//! use keywright_rules::{Code, Context, check_json};
//!
//! let outcome = check_json(r#"{"name": " ", "permissions": ["gift:create"]}"#, &Context::new());
//!
//! assert_eq!(outcome.problems[0].code, Code::NameRequired);
//! assert_eq!(outcome.problems[1].path, "permissions[0]");
//! assert_eq!(outcome.problems[1].suggestion, Some("gifts:create"));
//! assert!(outcome.unchecked.contains(&Code::LimitReached));
//! ```
//!
//! Only the check can make a [`CheckedRequest`], and it is never stronger than its caller:
//!
//! ```
//! use keywright_rules::{Accounts, Context, Grant, Scope, check_json};
//!
//! let caller = Grant {
//!     scopes: vec![Scope::GiftsReadUnmasked],
//!     accounts: Accounts::All,
//!     enforce_mtls: false,
//! };
//! let context = Context::new().with_caller(caller.clone()).with_active_names(["Billing"]);
//!
//! let body = r#"{"name": " Reports ", "permissions": ["gifts:read:masked"]}"#;
//! let request = check_json(body, &context).into_result().unwrap();
//!
//! assert_eq!(request.name().as_str(), "Reports");
//! assert_eq!(request.expiry().days(), 90.0);
//! assert!(caller.covers(request.grant()));
//! ```

#![warn(missing_docs)]

pub mod calls;
pub mod catalogue;
mod check;
pub mod company;
mod context;
pub mod customer;
mod expiry;
mod extras;
mod field;
pub mod formats;
mod grant;
pub mod life;
mod located;
mod name;
mod outcome;
mod problem;
pub mod read;
mod request;
mod restrictions;
#[cfg(feature = "openapi")]
mod schemas;
mod scope;
mod session_request;
mod suggest;
mod unicode;
mod value;
pub mod wire;

pub use catalogue::Catalogue;
pub use check::{MAX_ACCOUNT_IDS, check, check_json};
pub use context::{ActiveNames, Context, Policy};
pub use expiry::Expiry;
pub use extras::Extras;
pub use field::Field;
pub use grant::{Accounts, Grant};
pub use located::ContextError;
pub use name::Name;
pub use outcome::{Notice, Outcome};
pub use problem::{Code, Problem};
pub use request::CheckedRequest;
pub use restrictions::{AllowedIps, IpRange, Restrictions};
pub use scope::{Flag, Scope, ScopeName};
pub use session_request::SessionRequest;
pub use value::Value;
