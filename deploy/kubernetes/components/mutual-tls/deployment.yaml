apiVersion: apps/v1
kind: Deployment
metadata:
  name: ringgroom
spec:
  template:
    spec:
      containers:
        - name: ringgroom
          volumeMounts:
            # The whole folder: a file mounted by subPath would never see a renewal.
            - name: tls
              mountPath: /etc/ringgroom/tls
              readOnly: true
      volumes:
        - name: tls
          secret:
            secretName: ringgroom-tls
            defaultMode: 0440
