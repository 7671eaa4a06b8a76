//! Steps and sights that many tests share.

use keywright_dashboard::{state::Route, ui::TYPING_PAUSE};
use serde_json::Value;

use super::{CREATE, Page};

/// The fragment of a link that fills in the form.
pub fn request_link(request: Value) -> String {
    Route::New(Some(request.to_string())).fragment()
}

impl Page {
    /// Fills in the least that the form needs.
    pub async fn fill_form(&self, name: &str) {
        self.fill("Name", name).await;
        self.check("products:read").await;
    }

    /// Opens the form from the list, and fills it in.
    pub async fn draft(&self, name: &str) {
        self.click("New key").await;
        self.fill_form(name).await;
    }

    /// Submits the form, and gives the body of the only request to create a key.
    pub async fn submit(&self) -> Value {
        self.click("Create key").await;
        self.server.body(CREATE)
    }

    pub async fn open_advanced(&self) {
        self.click("Advanced").await;
        self.until_it_shows("Require mTLS").await;
    }

    pub async fn collapse_advanced(&self) {
        self.click("Advanced").await;
        self.until(|page| !page.has_control("Require mTLS")).await;
    }

    pub async fn discard_secret(&self) {
        self.click("Done").await;
        self.click("Close without saving").await;
    }

    pub async fn sign_in(&self, credential: &str) {
        self.fill("API key or token", credential).await;
        self.click("Sign in").await;
    }

    pub async fn search(&self, text: &str) {
        self.fill("Search keys", text).await;
        self.advance(TYPING_PAUSE).await;
    }

    /// Chooses an item in the menu of a key's row.
    pub async fn choose(&self, key: &str, item: &str) {
        self.click(&format!("More actions for {key}")).await;
        self.click(item).await;
    }

    /// The names of the keys in the list.
    pub fn names(&self) -> Vec<String> {
        self.texts("tbody .key-link")
    }

    pub fn rows(&self) -> Vec<String> {
        self.texts("tbody tr")
    }

    #[track_caller]
    pub fn row(&self, key: &str) -> String {
        let names = self.names();
        let Some(at) = names.iter().position(|it| it == key) else {
            panic!("{key:?} is not among {names:?}");
        };
        self.rows().remove(at)
    }
}
