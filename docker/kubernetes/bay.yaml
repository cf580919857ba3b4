# One bay. For another, copy this file with another name in place of bay1. See docs/containers.md.
apiVersion: v1
kind: ConfigMap
metadata:
  name: bay1
data:
  vied.toml: |
    [transformer]
    rated_mva = 25
    frequency_hz = 50
    vector_group = "Dyn11"
    impedance_percent = 12
    windings = [{ rated_kv = 66, stream = "T1HVMU0101" }, { rated_kv = 11, stream = "T1LVMU0101" }]

    [ied]
    name = "bay1"

    [mms]
    address = "0.0.0.0"
    port = 10102

    [web]
    enabled = true
    address = "0.0.0.0"

    [records]
    folder = "/var/lib/vied"
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: bay1-state
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 1Gi }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: bay1
spec:
  replicas: 1
  strategy: { type: Recreate } # two pods would send the same trip GOOSE
  selector:
    matchLabels: { app.kubernetes.io/name: vied, app.kubernetes.io/instance: bay1 }
  template:
    metadata:
      labels: { app.kubernetes.io/name: vied, app.kubernetes.io/instance: bay1 }
      annotations: { k8s.v1.cni.cncf.io/networks: process-bus@process0 }
    spec:
      automountServiceAccountToken: false
      nodeSelector: { vied/process-bus: "true" }
      securityContext: { runAsNonRoot: true, runAsUser: 10001, runAsGroup: 10001, fsGroup: 10001 }
      containers:
        - name: ied
          image: localhost/vied # push the image to your registry, and name it here
          imagePullPolicy: IfNotPresent
          args: [run, /etc/vied/vied.toml, --interface, process0]
          securityContext:
            allowPrivilegeEscalation: true # NET_RAW comes from a file capability
            capabilities: { drop: [ALL], add: [NET_RAW] }
          # Whole CPUs, with requests equal to limits: the static CPU manager then gives them to this pod alone.
          resources:
            requests: { cpu: "2", memory: 1Gi }
            limits: { cpu: "2", memory: 1Gi }
          ports:
            - { name: mms, containerPort: 10102 }
            - { name: web, containerPort: 8850 }
          startupProbe:
            httpGet: { path: /healthz, port: 8850 }
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /healthz, port: 8850 }
            periodSeconds: 5
          volumeMounts:
            - { name: config, mountPath: /etc/vied, readOnly: true }
            - { name: state, mountPath: /var/lib/vied }
      volumes:
        - name: config
          configMap: { name: bay1 }
        - name: state
          persistentVolumeClaim: { claimName: bay1-state }
---
apiVersion: v1
kind: Service
metadata:
  name: bay1
spec:
  selector: { app.kubernetes.io/name: vied, app.kubernetes.io/instance: bay1 }
  ports:
    - { name: mms, port: 102, targetPort: mms }
    - { name: web, port: 8850, targetPort: web }
