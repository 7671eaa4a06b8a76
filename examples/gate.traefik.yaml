# Checks every request to an API against Keywright's catalogue. Run it from this file's folder:
#   traefik --configFile gate.traefik.yaml
global:
  checkNewVersion: false
entryPoints:
  gateway:
    address: 127.0.0.1:8000
    transport:
      respondingTimeouts: { readTimeout: 10m } # The time limit for an upload.
providers:
  file:
    filename: gate.traefik.yaml # Loads the `http` section below from this same file.

http:
  routers:
    # Allow only WebSocket upgrades. After an h2c upgrade, later requests would skip the gate.
    your-api:
      rule: PathPrefix(`/`)
      middlewares: [drop-upgrade, drop-claims, keywright, drop-secret]
      service: your-api
    your-api-websocket:
      rule: PathPrefix(`/`) && HeaderRegexp(`Upgrade`, `(?i)^websocket$`)
      middlewares: [websocket-only, drop-claims, keywright, drop-secret]
      service: your-api
  middlewares:
    drop-upgrade:
      headers:
        customRequestHeaders: { Upgrade: "", Http2-Settings: "" }
    websocket-only:
      headers:
        customRequestHeaders: { Upgrade: websocket, Http2-Settings: "" }
    # Remove headers that a client could use to fake a certificate or its address.
    # Traefik itself replaces the usual X-Forwarded headers and X-Real-Ip.
    drop-claims:
      headers:
        customRequestHeaders:
          X-Client-Verify: ""
          Forwarded: ""
          X-Forwarded-Protocol: ""
          X-Forwarded-Scheme: ""
          X-Forwarded-Ssl: ""
    keywright:
      forwardAuth:
        address: http://127.0.0.1:8080/keywright/v1/gate
        trustForwardHeader: false
        authResponseHeadersRegex: ^X-Keywright-
    drop-secret:
      headers:
        customRequestHeaders: { X-Api-Key: "", Authorization: "" }
  services:
    your-api:
      loadBalancer:
        servers:
          - url: http://127.0.0.1:3000
