version: 1
name: watcher
summary: The robot that leads the box, with a Marsupial board, an IMU, a rear camera, and a depth camera and a pose from ROS 2.
params:
  dev: /dev/watcher # the folder of udev's links to its ports
  url: ws://127.0.0.1:9090
drivers:
  marsupial-board:
    { port: $(dev)/board, wheelTrack: 32 cm, topSpeed: 0.2 m/s, lift: false, switches: false, servo: false }
  witmotion: { port: $(dev)/imu }
  rosbridge:
    url: $url
    topics:
      fix: { topic: /odometry/filtered/global, type: Odometry } # in the frame "map"
      camera:
        topic: /camera/color/image_raw/compressed
        type: CompressedImage
        depth: /camera/aligned_depth_to_color/image_raw
        at: { x: 10 cm, z: 1 m }
        tilt: -5 deg
        width: 320
        height: 240
        focalLength: 160
        period: 0.5 s
  ffmpeg:
    source: $(dev)/rear-camera
    at: { x: 5 cm, z: 70 cm }
    facing: 180 deg
    tilt: -12 deg
    width: 400
    height: 240
    focalLength: 140
    period: 0.5 s
    latency: 0.1 s
    rename: { camera: rear-camera }
devices:
  pose: { kind: pose, from: fix, period: 100 ms }
limits: { speed: 0.2 m/s }
