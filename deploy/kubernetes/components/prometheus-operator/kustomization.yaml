apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

resources:
  - pod-monitor.yaml
  - prometheus-rule.yaml
  - ../../../grafana

# A Prometheus that also followed the annotations would count everything twice.
patches:
  - patch: |-
      apiVersion: apps/v1
      kind: Deployment
      metadata:
        name: ringgroom
      spec:
        template:
          metadata:
            annotations:
              prometheus.io/scrape: "false"
