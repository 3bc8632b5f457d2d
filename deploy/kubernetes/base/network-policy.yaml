# The server opens no connections, so there is no egress. A node may always probe its own pods.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ringgroom
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: ringgroom
  policyTypes: [Ingress, Egress]
  ingress:
    - ports:
        - port: grpc
      from:
        - podSelector:
            matchLabels:
              ringgroom-client: "true"
        - namespaceSelector:
            matchLabels:
              ringgroom-client: "true"
    - ports:
        - port: metrics
      from:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: monitoring
