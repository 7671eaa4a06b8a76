//! A catalogue from an OpenAPI document. It makes no route public and guesses no `implies`.

use std::collections::BTreeSet;

use anyhow::{Context, bail, ensure};
use keywright_client::words::count;
use keywright_rules::{Scope, Value};

use crate::{
    Document, ImportOptions, Imported, Note, Source, accounts,
    declared::DeclaredScopes,
    derived::DerivedScopes,
    documents::{Documents, Node, Object},
    draft::Draft,
    note::{Remarks, shortened},
    operations::{self, Listed},
    options::DeriveFrom,
    public, rest,
    routes::{Route, Routes},
    security::{self, Schemes, SecurityRequirement},
    servers::{self, Operation, Server},
};

pub fn import(document: Document, options: &ImportOptions) -> anyhow::Result<Imported> {
    check_version(&document.value)?;
    let source = document.source.clone();
    let (mut documents, top) = Documents::new(document)?;
    let top = documents.object(Some(top))?;
    let (schemes, key_headers, declared, remarks) = Default::default();
    let mut import = Import { documents, source, options, schemes, key_headers, declared, remarks };
    let usual = match import.first_server(&top) {
        Err(_) if options.base_path.is_some() => Server::default(),
        first => first?,
    };
    import.read_schemes(&top)?;
    let operations = import.read_paths(&top, &usual)?;
    let derive_from =
        options.derive_scopes.or((!import.declared.has_any).then_some(DeriveFrom::Tags));
    let mut derived = derive_from.map(DerivedScopes::new);
    let operations = import.assign_scopes(operations, derived.as_mut())?;
    let (base_path, placed) =
        servers::place(operations, &usual, options.base_path.as_deref(), &mut import.remarks);
    ensure!(
        !base_path.contains('{'),
        "its base path {base_path:?} has a variable with no default. Give the real one with --base-path"
    );
    let mut draft = Draft::new(&base_path, Routes::new(placed, &mut import.remarks)?.all);
    draft.set("name", shortened(&import.documents.object(top.get("info")?)?.text("title")?));
    import.finish(draft, derived.as_ref())
}

fn check_version(document: &Value) -> anyhow::Result<()> {
    let version = match document.get("openapi").or(document.get("swagger")) {
        Some(Value::Text(text)) => text.clone(),
        // YAML reads an unquoted 2.0 as a number.
        Some(Value::Number(number)) => format!("{number:.1}"),
        _ => String::new(),
    };
    let is_known = ["2.0", "3.0", "3.1", "3.2"].iter().any(|known| version.starts_with(known));
    ensure!(
        is_known,
        "its version is {version:?}, and only Swagger 2.0 and OpenAPI 3.0 to 3.2 are read"
    );
    Ok(())
}

struct Import<'a> {
    documents: Documents,
    source: Source,
    options: &'a ImportOptions,
    schemes: Schemes,
    key_headers: Vec<String>,
    declared: DeclaredScopes,
    remarks: Remarks,
}

/// An operation whose route has no scopes yet.
struct Unassigned {
    operation: Operation,
    requirements: Vec<SecurityRequirement>,
    tag: Option<String>,
}

impl Import<'_> {
    fn server(&mut self, server: Node) -> anyhow::Result<Server> {
        let folder = match &self.source {
            Source::Url(url) => url.path().rsplit_once('/').unwrap_or_default().0,
            Source::File(_) => "",
        };
        Server::read(&mut self.documents, server, folder, &mut self.remarks)
    }

    fn servers(&mut self, holder: &Object) -> anyhow::Result<Vec<Server>> {
        let list = self.documents.list(holder.get("servers")?)?;
        list.into_iter().map(|it| self.server(it)).collect()
    }

    fn first_server(&mut self, top: &Object) -> anyhow::Result<Server> {
        match self.documents.list(top.get("servers")?)?.into_iter().next() {
            Some(first) => self.server(first),
            None => Ok(Server::at(&top.text("basePath")?)),
        }
    }

    fn read_schemes(&mut self, top: &Object) -> anyhow::Result<()> {
        let components = self.documents.object(top.get("components")?)?;
        let schemes = self
            .documents
            .object(components.get("securitySchemes")?.or(top.get("securityDefinitions")?))?;
        for (name, scheme) in schemes.entries() {
            let scheme = self.documents.object(Some(scheme))?;
            *self.schemes.entry(name.to_owned()).or_insert(true) &=
                security::read_scheme(&scheme, &mut self.key_headers, &mut self.remarks)?;
            let mut lists = vec![scheme.get("scopes")?];
            for (_, flow) in self
                .documents
                .object(scheme.get("flows")?)?
                .entries()
                .into_iter()
                .filter(is_no_extension)
            {
                lists.push(self.documents.object(Some(flow))?.get("scopes")?);
            }
            for list in lists {
                for (id, description) in self.documents.object(list)?.entries() {
                    self.add_scope(name, id, description.text().unwrap_or_default())?;
                }
            }
        }
        Ok(())
    }

    fn add_scope(&mut self, scheme: &str, id: &str, description: &str) -> anyhow::Result<()> {
        self.declared.has_any = true;
        if self.options.keeps(scheme) && self.options.derive_scopes.is_none() {
            self.declared.add(scheme, id, description, &mut self.remarks)?;
        }
        Ok(())
    }

    fn read_security(
        &mut self,
        security: Option<Node>,
    ) -> anyhow::Result<Vec<SecurityRequirement>> {
        let requirements = security::read(&mut self.documents, security)?;
        for (scheme, ids) in requirements.iter().flatten() {
            self.schemes.entry(scheme.clone()).or_default();
            ids.iter().try_for_each(|id| self.add_scope(scheme, id, ""))?;
        }
        Ok(requirements)
    }

    fn read_paths(&mut self, top: &Object, server: &Server) -> anyhow::Result<Vec<Unassigned>> {
        let usual = self.read_security(top.get("security")?)?;
        let mut all = Vec::new();
        // Azure's documents keep the paths that have a query apart.
        for (field, is_standard) in [("paths", true), ("x-ms-paths", false)] {
            let paths = self.documents.object(top.get(field)?)?;
            for (path, item) in paths.entries().into_iter().filter(is_no_extension) {
                let item = self.documents.object(Some(item))?;
                for mut listed in operations::of(&item, &mut self.documents)? {
                    listed.is_standard &= is_standard;
                    all.push(self.read_operation(path, &item, listed, &usual, server)?);
                }
            }
        }
        Ok(all)
    }

    fn read_operation(
        &mut self,
        path: &str,
        item: &Object,
        Listed { method, operation, is_standard }: Listed,
        usual: &[SecurityRequirement],
        server: &Server,
    ) -> anyhow::Result<Unassigned> {
        let operation = self.documents.object(Some(operation))?;
        let servers = [self.servers(&operation)?, self.servers(item)?];
        let servers = servers.into_iter().find(|own| !own.is_empty());
        let own = operation.get("security")?.map(|it| self.read_security(Some(it))).transpose()?;
        let account = self.options.account_parameter.clone();
        let holders = [item, &operation].into_iter().filter(|_| account.is_some());
        let route = Route {
            method,
            path: path.to_owned(),
            summary: shortened(&operation.text("summary")?),
            is_open_in_document: own.as_ref().is_some_and(Vec::is_empty),
            parameters: holders.flat_map(|holder| self.parameter_names(holder)).collect(),
            account,
            ..Route::default()
        };
        let servers = servers.unwrap_or_else(|| vec![server.clone()]);
        Ok(Unassigned {
            operation: Operation { route, servers, is_standard },
            requirements: own.unwrap_or_else(|| usual.to_vec()),
            tag: self.first_tag(&operation),
        })
    }

    /// Tags that cannot be read count as none.
    fn first_tag(&mut self, operation: &Object) -> Option<String> {
        match self.documents.list(operation.get("tags").ok()?).ok()?.first()?.value() {
            Value::Text(tag) => Some(tag.clone()),
            Value::Number(tag) => Some(tag.to_string()),
            _ => None,
        }
    }

    /// They only lead to a warning, so one that cannot be read fails no import.
    fn parameter_names(&mut self, holder: &Object) -> Vec<String> {
        let list = holder.get("parameters").and_then(|it| self.documents.list(it));
        let name = |node| self.documents.object(Some(node)).ok()?.text("name").ok();
        list.unwrap_or_default().into_iter().filter_map(name).collect()
    }

    fn assign_scopes(
        &mut self,
        all: Vec<Unassigned>,
        mut derived: Option<&mut DerivedScopes>,
    ) -> anyhow::Result<Vec<Operation>> {
        // Where nothing needs a credential, the lack of one says nothing about an operation.
        let has_security = all.iter().any(|it| !it.requirements.is_empty());
        let assign = |Unassigned { mut operation, requirements, tag }| {
            let (route, remarks) = (&mut operation.route, &mut self.remarks);
            let label = route.label();
            route.is_open_in_document |=
                requirements.iter().any(Vec::is_empty) || has_security && requirements.is_empty();
            let any_of = match &mut derived {
                Some(derived) => {
                    if security::needs_several_schemes(&requirements) {
                        remarks.add("Warning: these need several schemes at once, but only the key is checked", &label);
                    }
                    let id = derived.add(&route.method, &route.path, tag.as_deref());
                    id.map(|id| vec![BTreeSet::from([id])])
                }
                None => {
                    security::any_of(&requirements, &label, &self.schemes, self.options, remarks)
                }
            };
            route.any_of = any_of.with_context(|| format!("{label:?}"))?;
            Ok(operation)
        };
        all.into_iter().map(assign).collect()
    }

    fn check_options(&mut self, routes: &[Route]) -> anyhow::Result<()> {
        if let Some(name) =
            self.options.scheme.as_ref().filter(|&name| !self.schemes.contains_key(name))
        {
            bail!(
                "it has no security scheme {name:?}, only {:?}",
                Vec::from_iter(self.schemes.keys())
            );
        }
        if let Some(name) = &self.options.account_parameter {
            ensure!(
                routes.iter().any(|route| route.account.is_some()),
                "no path has a parameter {name:?}"
            );
            accounts::warn_of_unchecked(routes, name, &mut self.remarks);
        }
        Ok(())
    }

    fn finish(
        mut self,
        mut draft: Draft,
        derived: Option<&DerivedScopes>,
    ) -> anyhow::Result<Imported> {
        draft.change_routes(self.options, &mut self.remarks)?;
        self.check_options(&draft.routes)?;
        let scopes = match derived {
            Some(derived) => derived.entries(&draft.routes)?,
            None => self.declared.entries(&draft.routes, &mut self.remarks)?,
        };
        ensure!(
            !scopes.is_empty(),
            "it has no operation that a scope could open. For a service without a full document, use --scopes-by-method"
        );
        let mut notes = vec![self.summary(&draft, scopes.len(), derived.is_some())];
        if derived.is_some() {
            for flag in self.options.for_own_scopes() {
                self.remarks.add("Warning: these flags have no effect on derived scopes", flag);
            }
            if scopes.iter().any(|it| it["id"] == Scope::AccountsRead.id()) {
                draft.set("keysListAccounts", false);
            }
        } else if 2 * draft.routes.iter().filter(|it| it.any_of.is_empty() && !it.public).count()
            > draft.routes.len()
        {
            notes.push(Note::new("Warning: most routes are closed; --derive-scopes tags gives every operation a scope"));
        }
        public::suggest(&draft.routes, &mut self.remarks);
        rest::suggest(&draft.routes, &mut self.remarks);
        draft.set("scopes", scopes);
        draft.set("keyHeaders", self.key_headers);
        notes.extend(self.remarks.into_notes());
        Ok((draft.build()?, notes))
    }

    fn summary(&self, draft: &Draft, scopes: usize, is_derived: bool) -> Note {
        let (scopes, routes) = (count(scopes, "scope"), count(draft.routes.len(), "route"));
        let place = match &self.source {
            Source::Url(_) => format!(" in {}", self.source),
            Source::File(_) => String::new(),
        };
        let base = if draft.base_path.is_empty() { "/" } else { &draft.base_path };
        let advice = if is_derived {
            " (the scopes are derived, so review what each one allows)"
        } else {
            ""
        };
        Note::new(&format!("Found {scopes} and {routes}{place}, under {base}{advice}"))
    }
}

fn is_no_extension((key, _): &(&str, Node)) -> bool {
    !key.starts_with("x-")
}
