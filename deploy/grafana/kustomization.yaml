# The dashboard as a ConfigMap, with the label that Grafana's dashboard sidecar looks for.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

configMapGenerator:
  - name: ringgroom-dashboard
    files:
      - ringgroom.json
    options:
      disableNameSuffixHash: true
      labels:
        app.kubernetes.io/name: ringgroom
        grafana_dashboard: "1"
