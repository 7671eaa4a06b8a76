# Checks every request to an API against Keywright's catalogue.
#   envoy --config-path gate.envoy.yaml
static_resources:
  listeners:
    - address:
        socket_address: { address: 127.0.0.1, port_value: 8000 }
      filter_chains:
        - filters:
            - name: http
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: gateway
                # Remove headers that a client could use to fake its identity or its address.
                use_remote_address: true
                skip_xff_append: true # Otherwise Envoy reports its own address for a client on loopback.
                early_header_mutation_extensions:
                  - name: drop_claims
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.http.early_header_mutation.header_mutation.v3.HeaderMutation
                      mutations:
                        - remove_on_match:
                            key_matcher:
                              safe_regex: { regex: "x-keywright-.*|.*forwarded.*|x-real-ip" }
                # Allow only WebSocket upgrades. After an h2c upgrade, later requests would skip the gate.
                upgrade_configs: [{ upgrade_type: websocket }]
                # Serve other upgrade requests as ordinary requests. By default, Envoy rejects them.
                http_protocol_options:
                  ignore_http_11_upgrade: [{ safe_regex: { regex: "[^Ww].*" } }]
                stream_idle_timeout: 3600s
                route_config:
                  request_headers_to_add:
                    - header: { key: x-forwarded-host, value: "%REQ(:AUTHORITY)%" }
                    - header: { key: x-forwarded-for, value: "%DOWNSTREAM_REMOTE_ADDRESS_WITHOUT_PORT%" }
                  # Remove the secret before the request reaches the API.
                  request_headers_to_remove: [x-api-key, authorization, x-client-verify]
                  virtual_hosts:
                    - name: your_api
                      domains: ["*"]
                      routes:
                        # Overwrite Connection, or a later proxy would drop any header that the client lists in it.
                        - match: { prefix: /, headers: [{ name: upgrade }] }
                          request_headers_to_add:
                            - header: { key: connection, value: upgrade }
                              append_action: OVERWRITE_IF_EXISTS
                          route: { cluster: your_api, timeout: 0s }
                        - match: { prefix: / }
                          # Turn off Envoy's default 15-second limit on a response.
                          route: { cluster: your_api, timeout: 0s }
                http_filters:
                  - name: keywright
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
                      status_on_error: { code: ServiceUnavailable }
                      # Send Keywright every header except X-Client-Verify, which a client could fake.
                      allowed_headers: { patterns: [{ safe_regex: { regex: ".*" } }] }
                      disallowed_headers: { patterns: [{ exact: x-client-verify }] }
                      http_service:
                        server_uri: { uri: keywright, cluster: keywright, timeout: 5s }
                        path_prefix: /keywright/v1/gate
                        authorization_request:
                          headers_to_add:
                            - { key: x-forwarded-for, value: "%DOWNSTREAM_REMOTE_ADDRESS_WITHOUT_PORT%" }
                        authorization_response:
                          allowed_upstream_headers: { patterns: [{ prefix: x-keywright- }] }
                          allowed_client_headers_on_success: { patterns: [{ prefix: ratelimit }] }
                  - name: router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router
  clusters:
    - name: keywright
      # Keep this below Keywright's --idle-timeout, which is 10 seconds by default.
      common_http_protocol_options: { idle_timeout: 5s }
      load_assignment:
        cluster_name: keywright
        endpoints:
          - lb_endpoints:
              - endpoint: { address: { socket_address: { address: 127.0.0.1, port_value: 8080 } } }
    - name: your_api
      load_assignment:
        cluster_name: your_api
        endpoints:
          - lb_endpoints:
              - endpoint: { address: { socket_address: { address: 127.0.0.1, port_value: 3000 } } }
