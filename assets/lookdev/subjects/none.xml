<!-- In place of the subject and the props, for a whole asset. That is added afterwards. -->
<scene version="3.0.0"/>
