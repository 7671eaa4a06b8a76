//! Operations as routes. Those that no request could tell apart become one.

use std::collections::{HashMap, hash_map::Entry};

use anyhow::{Context, ensure};
use keywright_rules::catalogue::{MAX_ROUTES, Template};
use serde::{Deserialize, Serialize};

use crate::{
    note::Remarks,
    paths::{self, Shape},
    security::{AnyOf, both},
};

#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Route {
    pub method: String,
    pub path: String,
    pub summary: String,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub public: bool,
    pub any_of: AnyOf,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub account: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rest: Option<String>,
    /// Whether the document lets anyone call it.
    #[serde(skip)]
    pub is_open_in_document: bool,
    /// The names of those that the operation declares, in its query and headers too.
    #[serde(skip)]
    pub parameters: Vec<String>,
}

impl Route {
    pub fn label(&self) -> String {
        format!("{} {}", self.method, self.path)
    }
}

pub fn is_method(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'-')
}

#[derive(Default)]
pub struct Routes {
    pub all: Vec<Route>,
    /// By method and shape: the route's place, and its account's place among its parameters.
    known: HashMap<(String, Shape), (usize, Option<usize>)>,
}

impl Routes {
    /// Each operation comes with whether the document surely serves it at that method and path.
    pub fn new(operations: Vec<(Route, bool)>, remarks: &mut Remarks) -> anyhow::Result<Self> {
        let (mut routes, mut doubtful) = (Self::default(), Vec::new());
        for (route, is_sure) in operations {
            let operation = route.label();
            let paths::Readings { exact, mut others } = paths::readings(&route.path);
            if !is_method(&route.method) || exact.is_none() && others.is_empty() {
                remarks.add("Left out, since the gate accepts no request for them", &operation);
                continue;
            }
            match exact {
                Some(path) if is_sure => {
                    routes.add(Route { path, ..route.clone() }, &operation, remarks)?;
                }
                exact => others.extend(exact),
            }
            doubtful.extend(
                others.into_iter().map(|path| (Route { path, ..route.clone() }, operation.clone())),
            );
        }
        // An uncertain reading of a path never grants access. It only adds to what a certain route needs.
        let sure = routes.all.len();
        for (mut route, operation) in doubtful {
            let template = Template::parse(&route.path).map_err(anyhow::Error::msg)?;
            route.account.take_if(|name| !template.isolates(name));
            routes.add(route, &operation, remarks)?;
        }
        for route in &mut routes.all[sure..] {
            route.any_of.clear();
            route.is_open_in_document = false;
            remarks.add(
                "Warning: these are closed, since a server could take them for an operation with an unusual path or method",
                &route.label(),
            );
        }
        Ok(routes)
    }

    /// `route.account` is dropped if the path has no such parameter.
    fn add(
        &mut self,
        mut route: Route,
        operation: &str,
        remarks: &mut Remarks,
    ) -> anyhow::Result<()> {
        let template = Template::parse(&route.path).map_err(anyhow::Error::msg)?;
        let account_at =
            template.parameters().position(|name| Some(name) == route.account.as_deref());
        route.account = route.account.filter(|_| account_at.is_some());
        if let Some(name) = &route.account {
            ensure!(
                template.isolates(name),
                "{operation:?} must have {name:?} once, and alone in its segment"
            );
        }
        match self.known.entry((route.method.clone(), paths::shape(&template))) {
            Entry::Vacant(free) => {
                ensure!(
                    self.all.len() < MAX_ROUTES,
                    "{operation:?} is past the limit of {MAX_ROUTES} routes"
                );
                free.insert((self.all.len(), account_at));
                self.all.push(route);
            }
            Entry::Occupied(mut taken) => {
                remarks.add("Joined to an earlier route that matches the same requests, and needs what both need", operation);
                let (at, twins_account_at) = taken.get_mut();
                let twin = &mut self.all[*at];
                twin.is_open_in_document &= route.is_open_in_document;
                twin.any_of =
                    both(&twin.any_of, &route.any_of).with_context(|| format!("{operation:?}"))?;
                if twins_account_at.is_none() && account_at.is_some() {
                    (twin.path, twin.account, *twins_account_at) =
                        (route.path, route.account, account_at);
                } else if account_at.is_some() && account_at != *twins_account_at {
                    remarks.add(
                        "Closed, since the account could be in either of two places",
                        operation,
                    );
                    twin.any_of.clear();
                }
            }
        }
        Ok(())
    }
}
