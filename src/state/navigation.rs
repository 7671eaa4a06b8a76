//! Pages and their addresses. They live in the fragment, which reaches no server's log.

use keywright_api::{MAILED_LINK_FRAGMENT, OUTCOME_FRAGMENT, ProviderOutcome};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use crate::{
    api::{decoded, encoded},
    embed,
    model::{params::Params, paste},
    ui,
};

const REQUEST_PREFIX: &str = "#/new?request=";
/// In the tab's storage, during a visit to the identity provider.
const RETURN_TO: &str = "return-to";
const KEY_PREFIX: &str = "#/keys/";

#[derive(Clone, Default, PartialEq)]
pub enum Route {
    #[default]
    Keys,
    /// One key's page, by its id.
    Key(String),
    /// The form, with the JSON of a request to start from.
    New(Option<String>),
    Audit,
    Identify,
    People,
    Company,
}

impl Route {
    pub fn fragment(&self) -> String {
        match self {
            Self::Keys => "#/".to_owned(),
            Self::Key(id) => format!("{KEY_PREFIX}{}", encoded(id)),
            Self::New(None) => "#/new".to_owned(),
            Self::New(Some(json)) => format!("{REQUEST_PREFIX}{}", encoded(json)),
            Self::Audit => "#/audit".to_owned(),
            Self::Identify => "#/identify".to_owned(),
            Self::People => "#/people".to_owned(),
            Self::Company => "#/company".to_owned(),
        }
    }

    pub fn url(&self) -> String {
        format!("{}/{}", ui::origin(), self.fragment())
    }

    /// Parses a fragment into its route and the parameters after its `?`.
    fn of(fragment: &str) -> (Self, Params) {
        if let Some(json) = fragment.strip_prefix(REQUEST_PREFIX) {
            // A truncated link is passed on too, so that the form can say what is wrong with it.
            return (Self::New(Some(decoded(json))), Params::default());
        }
        let (path, query) = fragment.split_once('?').unwrap_or((fragment, ""));
        let mut named =
            [Self::New(None), Self::Audit, Self::Identify, Self::People, Self::Company].into_iter();
        let route = match path.strip_prefix(KEY_PREFIX) {
            Some(id) => Self::Key(decoded(id)),
            None => named.find(|route| route.fragment() == path).unwrap_or_default(),
        };
        (route, Params::parse(query, decoded))
    }
}

/// A URL fragment that is part of signing in, rather than a page.
pub enum AuthRedirect {
    /// A sign-in link's token.
    Link(String),
    /// An emailed link's token, which is used only after a click.
    MailedLink(String),
    FromProvider(ProviderOutcome),
}

#[derive(Clone, Copy, Default)]
pub struct Navigation {
    pub route: RwSignal<Route>,
    /// The list's search, filters, order and page. They stay while other pages are visited.
    pub list: RwSignal<Params>,
    /// The audit log's filters and page.
    pub audit: RwSignal<Params>,
}

impl Navigation {
    pub fn go(self, route: Route) {
        if self.route.get_untracked() != route {
            self.route.set(route);
            self.push_address();
        }
    }

    /// [`go`](Self::go), leaving no step for the Back button.
    pub fn replace(self, route: Route) {
        self.route.set(route);
        self.replace_address();
    }

    /// Changes a parameter of the page on screen.
    pub fn set(self, name: &str, value: String) {
        if let Some(params) = self.params_of(&self.route.read_untracked()) {
            params.write().set(name, value);
        }
        self.replace_address();
    }

    /// The page's fragment, with its parameters.
    pub fn address_of(self, route: &Route) -> String {
        route.fragment()
            + &self.params_of(route).map(|it| it.read().to_query(encoded)).unwrap_or_default()
    }

    /// Adds the page's address to the history. After a Back, that undoes it.
    pub fn push_address(self) {
        // A frame shares the history of the host's page, whose Back button must keep working.
        if embed::is_framed() {
            return self.replace_address();
        }
        let url = untrack(|| self.address_of(&self.route.read()));
        window()
            .history()
            .and_then(|it| it.push_state_with_url(&JsValue::NULL, "", Some(&url)))
            .ok();
    }

    fn replace_address(self) {
        let url = untrack(|| self.address_of(&self.route.read()));
        window()
            .history()
            .and_then(|it| it.replace_state_with_url(&JsValue::NULL, "", Some(&url)))
            .ok();
    }

    fn params_of(self, route: &Route) -> Option<RwSignal<Params>> {
        match route {
            Route::Keys => Some(self.list),
            Route::Audit => Some(self.audit),
            _ => None,
        }
    }

    /// Leaves for the identity provider, to come back to `fragment`.
    pub fn redirect_to(url: &str, fragment: &str) {
        if let Some(storage) = ui::tab_storage() {
            storage.set_item(RETURN_TO, fragment).ok();
        }
        window().location().assign(url).ok();
    }

    /// Shows the page that the address names. Anything else that it brings is returned, and leaves
    /// the address bar at once.
    pub fn follow_address(self) -> Option<AuthRedirect> {
        let fragment = window().location().hash().unwrap_or_default();
        let outcome = ProviderOutcome::ALL
            .into_iter()
            .find(|it| fragment.strip_prefix(OUTCOME_FRAGMENT) == Some(it.id()));
        let redirect = match (paste::link_token(&fragment), outcome) {
            (Some(token), _) if fragment.starts_with(MAILED_LINK_FRAGMENT) => {
                AuthRedirect::MailedLink(token)
            }
            (Some(token), _) => AuthRedirect::Link(token),
            (None, Some(outcome)) => {
                self.show(&take_return_address().unwrap_or_default());
                AuthRedirect::FromProvider(outcome)
            }
            (None, None) => {
                self.show(&fragment);
                return None;
            }
        };
        self.replace_address();
        Some(redirect)
    }

    fn show(self, fragment: &str) {
        let (route, params) = Route::of(fragment);
        self.params_of(&route).inspect(|it| it.set(params));
        self.route.set(route);
    }
}

fn take_return_address() -> Option<String> {
    let storage = ui::tab_storage()?;
    let fragment = storage.get_item(RETURN_TO).ok()?;
    storage.remove_item(RETURN_TO).ok();
    fragment
}
