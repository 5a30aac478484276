# The daemons that answer clients, and solve nothing.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: robustd-api
spec:
  replicas: 2
  selector:
    matchLabels: {app: robustd, role: api}
  template:
    metadata:
      labels: {app: robustd, role: api}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      # A Service named robustd would otherwise add variables of our own prefix.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: robustd
          image: robustd:0.3.0
          args: [serve, --keys, /secrets/keys, --workers, "0", --max-parse-memory, 2GiB]
          env:
            - name: ROBUSTD_DATABASE
              valueFrom:
                secretKeyRef: {name: robustd, key: database}
          ports:
            - {name: http, containerPort: 8080}
          # Requests keep coming for a moment after a pod is told to end, and would get 503.
          lifecycle:
            preStop:
              exec: {command: [sleep, "10"]}
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {cpu: "2", memory: 6Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: keys, mountPath: /secrets, readOnly: true}
      volumes:
        - name: keys
          secret:
            secretName: robustd
            items: [{key: keys, path: keys}]
---
apiVersion: v1
kind: Service
metadata:
  name: robustd
spec:
  selector: {app: robustd, role: api}
  ports:
    - {name: http, port: 80, targetPort: http}
