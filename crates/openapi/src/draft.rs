//! A catalogue that flags may still change.

use keywright_rules::Catalogue;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::{ImportOptions, note::Remarks, public, rest, routes::Route};

/// It serialises as a catalogue's file.
#[derive(Default, Deserialize, Serialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Draft {
    pub base_path: String,
    pub routes: Vec<Route>,
    #[serde(flatten)]
    pub other_fields: Map<String, Value>,
    /// The places of the routes that `--public` names.
    #[serde(skip)]
    made_public: Vec<usize>,
}

impl Draft {
    pub fn new(base_path: &str, routes: Vec<Route>) -> Self {
        Self { base_path: base_path.trim_end_matches('/').to_owned(), routes, ..Self::default() }
    }

    pub fn of(catalogue: &Catalogue) -> serde_json::Result<Self> {
        serde_json::from_value(serde_json::to_value(catalogue)?)
    }

    /// The scopes `read`, `write` and `delete` open every path.
    pub fn by_method(base_path: &str) -> Self {
        let scopes = [
            ("GET", "read"),
            ("OPTIONS", "read"),
            ("POST", "write"),
            ("PUT", "write"),
            ("PATCH", "write"),
            ("DELETE", "delete"),
        ];
        let routes = scopes.into_iter().flat_map(|(method, scope)| {
            [("/", None), ("/{path}", Some("path"))].map(|(path, rest)| Route {
                method: method.to_owned(),
                path: path.to_owned(),
                any_of: vec![[scope.to_owned()].into()],
                rest: rest.map(str::to_owned),
                ..Route::default()
            })
        });
        let mut draft = Self::new(base_path, routes.collect());
        draft.set(
            "scopes",
            json!([
                {"id": "read", "description": "read anything (GET, HEAD and OPTIONS)"},
                {"id": "write", "description": "create and change anything (POST, PUT and PATCH)"},
                {"id": "delete", "description": "delete anything (DELETE)", "flag": "destructive"},
            ]),
        );
        draft
    }

    pub fn set(&mut self, field: &str, value: impl Into<Value>) {
        self.other_fields.insert(field.to_owned(), value.into());
    }

    /// Applies `--public`, and then `--rest-parameter`, which may so name an added route's parameter.
    pub fn change_routes(
        &mut self,
        options: &ImportOptions,
        remarks: &mut Remarks,
    ) -> anyhow::Result<()> {
        for route in &options.public {
            self.made_public.push(route.apply(&mut self.routes, &self.base_path, remarks)?);
        }
        options
            .rest_parameter
            .iter()
            .try_for_each(|name| rest::apply(&mut self.routes, name.trim()))
    }

    /// Through the rules' own reader, so that what is printed can be read again.
    pub fn build(&self) -> anyhow::Result<Catalogue> {
        let catalogue = Catalogue::from_file(&serde_json::to_vec(self)?)?;
        self.made_public.iter().try_for_each(|&at| public::check(&catalogue, at))?;
        Ok(catalogue)
    }
}
