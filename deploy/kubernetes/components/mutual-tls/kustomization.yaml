# Needs the Secret ringgroom-tls, with tls.crt, tls.key and the callers' authority as ca.crt.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

configMapGenerator:
  - name: ringgroom
    behavior: merge
    literals:
      - RINGGROOM_ALLOW_PLAINTEXT=false
      - RINGGROOM_TLS_CERT=/etc/ringgroom/tls/tls.crt
      - RINGGROOM_TLS_KEY=/etc/ringgroom/tls/tls.key
      - RINGGROOM_TLS_CLIENT_CA=/etc/ringgroom/tls/ca.crt

patches:
  - path: deployment.yaml
  # A proxy that took these ports for plain gRPC would break the handshake.
  - target:
      kind: Service
      name: ringgroom.*
    patch: |-
      - op: replace
        path: /spec/ports/0/appProtocol
        value: tls
