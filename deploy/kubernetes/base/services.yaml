# One address. Each connection stays with one pod.
apiVersion: v1
kind: Service
metadata:
  name: ringgroom
spec:
  selector:
    app.kubernetes.io/name: ringgroom
  ports:
    - name: grpc
      port: 50051
      targetPort: grpc
      appProtocol: grpc
---
# Every ready pod's address, for callers that take the pods in turn.
apiVersion: v1
kind: Service
metadata:
  name: ringgroom-headless
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: ringgroom
  ports:
    - name: grpc
      port: 50051
      targetPort: grpc
      appProtocol: grpc
