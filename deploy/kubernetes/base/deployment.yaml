apiVersion: apps/v1
kind: Deployment
metadata:
  name: ringgroom
spec:
  # No replicas here: each apply would undo the autoscaler's choice.
  selector:
    matchLabels:
      app.kubernetes.io/name: ringgroom
  strategy:
    rollingUpdate:
      maxSurge: 25%
      maxUnavailable: 0
  template:
    metadata:
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
        prometheus.io/path: /metrics
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false # they would be RINGGROOM_* variables
      terminationGracePeriodSeconds: 45 # more than the preStop sleep and the shutdown grace
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: ringgroom
      containers:
        - name: ringgroom
          image: ringgroom:0.1.0
          args:
            - serve
            - --listen=0.0.0.0:50051
            - --health-listen=0.0.0.0:50052
            - --metrics-listen=0.0.0.0:9464
          envFrom:
            - configMapRef:
                name: ringgroom
          ports:
            - name: grpc
              containerPort: 50051
            - name: health
              containerPort: 50052
            - name: metrics
              containerPort: 9464
          # The number of workers follows the CPU limit. docs/kubernetes.md derives the memory.
          resources:
            requests:
              cpu: "2"
              memory: 1Gi
              ephemeral-storage: 128Mi
            limits:
              cpu: "2"
              memory: 6Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          startupProbe:
            grpc:
              port: 50052
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150 # enough to compile, should the cache be of no use
          readinessProbe:
            grpc:
              port: 50052
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            grpc:
              port: 50052
              service: liveness
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            # Serve on while the Services and DNS drop this pod.
            preStop:
              sleep:
                seconds: 10
          volumeMounts:
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: tmp # for the copy of the compiled kernels
          emptyDir:
            sizeLimit: 64Mi
